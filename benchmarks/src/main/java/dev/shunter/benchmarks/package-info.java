/** The measurements behind {@code docs/performance.md}. {@code benchmarks/run} runs them. */
@NullMarked
package dev.shunter.benchmarks;

import org.jspecify.annotations.NullMarked;
