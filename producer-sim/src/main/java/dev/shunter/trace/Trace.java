package dev.shunter.trace;

import dev.shunter.scheduler.simulation.Workload;
import java.util.List;
import java.util.Map;

/**
 * A trace that has been read whole and found sound.
 *
 * @param skipped how many rows gave no job, by cause
 * @param notes what the user should know about how it was read
 */
public record Trace(Workload workload, Map<String, Long> skipped, List<String> notes) {}
