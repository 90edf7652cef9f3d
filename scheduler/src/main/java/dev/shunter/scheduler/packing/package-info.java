/** How jobs share one worker's resources. The engine, {@code auto} and the backfilling baseline all go by it. */
@NullMarked
package dev.shunter.scheduler.packing;

import org.jspecify.annotations.NullMarked;
