package dev.shunter.worker;

import dev.shunter.schemas.Start;
import java.util.List;

/**
 * The router's order to run a job.
 *
 * @param machines all that the job holds
 * @param slots the same, by their places among the worker's machines, from 0
 */
record Order(Start start, List<String> machines, List<Integer> slots) {}
