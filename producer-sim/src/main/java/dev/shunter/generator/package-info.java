/** Seeded synthetic workloads. */
@NullMarked
package dev.shunter.generator;

import org.jspecify.annotations.NullMarked;
