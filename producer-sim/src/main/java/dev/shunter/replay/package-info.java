/** Plays a workload through Kafka in scaled time, and reads its schedule back from the events. */
@NullMarked
package dev.shunter.replay;

import org.jspecify.annotations.NullMarked;
