/** A partition's pools: their inputs, leases and timers. Start at {@link Partition}. */
@NullMarked
package dev.shunter.streams.hosting;

import org.jspecify.annotations.NullMarked;
