/**
 * The scheduler: a {@link dev.shunter.scheduler.Pool} takes inputs and a time, and gives events. Times are whole
 * microseconds since the pool's time zero, and weights are whole millionths.
 */
@NullMarked
package dev.shunter.scheduler;

import org.jspecify.annotations.NullMarked;
