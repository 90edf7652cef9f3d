package dev.shunter.scheduler;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a pool has learnt of one owner's jobs of one kind. The kind or the owner is null for the jobs that name none.
 *
 * @param classes by name, those on which a run has ended. Empty if the pool has forgotten the kind
 * @param use null if no run has been measured
 */
public record LearntEstimate(
        @Nullable String kind, @Nullable String owner, List<OnClass> classes, Note.@Nullable RecentUse use) {
    /**
     * One class.
     *
     * @param timePerUnit in microseconds for each unit of size
     * @param runs those that succeeded there
     */
    public record OnClass(String machineClass, double timePerUnit, long runs) {}
}
