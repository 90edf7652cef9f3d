package dev.shunter.trace;

import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.text.Figures;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A trace that has been read whole and found sound.
 *
 * @param skipped how many rows gave no job, by cause
 * @param notes what the user should know about how it was read
 * @param fields for the slots, memory and GPUs of a log's jobs, where those count: how many came from each field, or from "none"
 */
public record Trace(
        Workload workload, Map<String, Long> skipped, List<String> notes, Map<String, Map<String, Long>> fields) {
    public Trace(Workload workload, Map<String, Long> skipped, List<String> notes) {
        this(workload, skipped, notes, Map.of());
    }

    /** One entry of the fields, as in "NCPUS for 5 jobs, from no field for 2 jobs". */
    public static String describe(Map<String, Long> jobsByField) {
        return jobsByField.entrySet().stream()
                .sorted(Comparator.comparing(field -> field.getKey().equals("none") ? 0 : -field.getValue()))
                .map(field -> (field.getKey().equals("none") ? "no field" : field.getKey()) + " for "
                        + Figures.count(field.getValue(), "job"))
                .collect(Collectors.joining(", from "));
    }
}
