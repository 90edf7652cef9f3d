package dev.shunter.api.pools;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a pool has learnt of one owner's jobs of one kind. The kind or the owner is null for the jobs that name none.
 *
 * @param usage null if no run has been measured
 * @param json the same, as docs/topics.md gives it
 */
public record Estimate(
        @Nullable String kind,
        @Nullable String owner,
        List<OnClass> classes,
        @Nullable Usage usage,
        String json) {
    /**
     * What the latest run asked for, and the most that any of the last ten used. Memory is in bytes.
     *
     * @param peakCores CPU time over run time
     */
    public record Usage(
            int slots,
            @Nullable Long memory,
            double peakCores,
            @Nullable Long peakMemory) {}

    /** The seconds that a job of size 1 takes on a class, and how many runs have succeeded there. */
    public record OnClass(String machineClass, double secondsPerUnit, long runs) {}
}
