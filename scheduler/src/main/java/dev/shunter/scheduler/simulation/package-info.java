/** Whole workloads: playing them through a pool with no Kafka, and measuring the schedule. */
@NullMarked
package dev.shunter.scheduler.simulation;

import org.jspecify.annotations.NullMarked;
