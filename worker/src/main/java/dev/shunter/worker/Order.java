package dev.shunter.worker;

import dev.shunter.schemas.Start;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The router's order to run a job.
 *
 * @param orderedAt the timestamp of its start event
 * @param array that the job is in
 * @param machines all that the job holds
 * @param slots the same, by their places among the worker's machines, from 0
 */
record Order(Start start, long orderedAt, @Nullable String array, List<String> machines, List<Integer> slots) {}
