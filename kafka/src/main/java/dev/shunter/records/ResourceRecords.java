package dev.shunter.records;

import dev.shunter.scheduler.Resources;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.WorkerResources;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Resources to and from the records. Those that people write give memory and GPUs a field each, and the rest a map. */
public final class ResourceRecords {
    private ResourceRecords() {}

    /** All in one map, with those that are given as 0. Throws {@link IllegalArgumentException}. */
    public static Map<String, Long> join(@Nullable Long memory, @Nullable Integer gpus, Map<String, Long> others) {
        Map<String, Long> all = new TreeMap<>(others);
        if (all.containsKey(Resources.MEMORY) || all.containsKey(Resources.GPUS)) {
            throw new IllegalArgumentException(
                    "memory and gpus are given by their own names, and not among the other resources");
        }
        all.compute(Resources.MEMORY, (unused, none) -> memory);
        all.compute(Resources.GPUS, (unused, none) -> gpus == null ? null : (Long) gpus.longValue());
        return all;
    }

    /** Throws {@link IllegalArgumentException}. */
    public static Resources of(JobSubmission job) {
        return job.getMemory() == 0 && job.getGpus() == 0 && job.getResources().isEmpty()
                ? Resources.NONE
                : Resources.of(join(job.getMemory(), job.getGpus(), job.getResources()));
    }

    /** Null if there is none, or no limit. */
    public static @Nullable Long memory(Resources all) {
        long memory = all.amountOf(Resources.MEMORY);
        return memory == 0 || memory == Resources.UNLIMITED ? null : memory;
    }

    public static int gpus(Resources all) {
        return (int) all.amountOf(Resources.GPUS);
    }

    public static Map<String, Long> others(Resources all) {
        if (all.isEmpty()) {
            return Map.of();
        }
        Map<String, Long> others = all.toMap();
        others.keySet().removeAll(List.of(Resources.MEMORY, Resources.GPUS));
        return others;
    }

    /** All that a worker has. */
    public static Resources of(WorkerResources worker) {
        Map<String, Long> all = new HashMap<>(worker.getTotal());
        worker.getHeld().keySet().forEach(name -> all.putIfAbsent(name, Resources.UNLIMITED));
        return Resources.of(all);
    }
}
