package dev.shunter.api.jobs;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A job at one moment.
 *
 * @param spec null if the job ended under a router of 0.1.0
 * @param machine where it runs or ran
 * @param age the time since it was submitted
 * @param runTime of this attempt so far
 * @param expectedTime null if the pool can only guess
 * @param overdue whether it has run far past that
 * @param why why it waits, or why the router ended it
 * @param expectedStart of a waiting job, if no more jobs come. This and the next two are null where there is nothing to go by
 * @param expectedEnd of an unfinished job
 * @param expectedArrayEnd of all the jobs of an unfinished job's array
 * @param usage of the run with which it ended, if its worker measured that
 * @param resumed how many earlier runs have left it their work
 */
public record JobInfo(
        String pool,
        String id,
        JobState state,
        @Nullable String array,
        @Nullable JobSpec spec,
        int attempt,
        @Nullable String machine,
        Instant submittedAt,
        @Nullable Instant startedAt,
        @Nullable Instant endedAt,
        Duration age,
        @Nullable Duration runTime,
        @Nullable Duration expectedTime,
        boolean overdue,
        @Nullable Integer exitStatus,
        @Nullable String why,
        @Nullable Instant expectedStart,
        @Nullable Instant expectedEnd,
        @Nullable Instant expectedArrayEnd,
        @Nullable Usage usage,
        int resumed) {
    /**
     * What a run used.
     *
     * @param peakMemory in bytes. Null if it ended before it could be measured
     * @param outOfMemory whether it was ended for passing the memory that it had asked for
     */
    public record Usage(@Nullable Long peakMemory, Duration cpuTime, boolean outOfMemory) {}
}
