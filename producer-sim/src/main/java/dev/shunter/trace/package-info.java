/** Reads users' traces, as they really save them, into workloads. Start at {@link dev.shunter.trace.Trace}. */
@NullMarked
package dev.shunter.trace;

import org.jspecify.annotations.NullMarked;
