/** The router: a Kafka Streams topology that drives the scheduler's pools. Start at {@code RouterTopology}. */
@NullMarked
package dev.shunter.streams;

import org.jspecify.annotations.NullMarked;
