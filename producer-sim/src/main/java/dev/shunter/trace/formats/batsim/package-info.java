/** Batsim's workloads. */
@NullMarked
package dev.shunter.trace.formats.batsim;

import org.jspecify.annotations.NullMarked;
