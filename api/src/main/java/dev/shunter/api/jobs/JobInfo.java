package dev.shunter.api.jobs;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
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
 * @param why why it waits, or why the router ended it, in words that may change
 * @param reason the same as a code, for programs
 * @param expectedStart of a waiting job, if no more jobs come. This and the next two are null where there is nothing to go by
 * @param expectedEnd of an unfinished job
 * @param expectedArrayEnd of all the jobs of an unfinished job's array
 * @param usage of the run with which it ended, if its worker measured that
 * @param resumed how many earlier runs have left it their work
 * @param alike in a {@linkplain dev.shunter.api.JobQuery#brief brief} list, all the tasks that it stands for
 * @param runs of an ended job, if the query {@linkplain dev.shunter.api.JobQuery#runs asks for them}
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
        @Nullable JobReason reason,
        @Nullable Instant expectedStart,
        @Nullable Instant expectedEnd,
        @Nullable Instant expectedArrayEnd,
        @Nullable Usage usage,
        int resumed,
        @Nullable Tasks alike,
        List<Run> runs) {
    /** The path of its output, or of its errors, if that is a file. Its worker's name stands for the host's. */
    public @Nullable String outputFile(boolean errors) {
        if (spec == null) {
            return null;
        }
        Launch launch = spec.launch();
        String pattern = errors && launch.error() != null ? launch.error() : launch.output();
        if (pattern == null) {
            return null;
        }
        String name = new RunFacts(
                        id, array, number(), machine == null ? "" : machine.replaceFirst("-\\d+$", ""), attempt, "")
                .expand(pattern);
        return name.startsWith("/") || launch.directory() == null ? name : launch.directory() + "/" + name;
    }

    /** This job as one of the tasks that are {@link #alike}. */
    public JobInfo asTask(int task) {
        return new JobInfo(
                pool,
                array + "." + task,
                state,
                array,
                spec,
                attempt,
                machine,
                submittedAt,
                startedAt,
                endedAt,
                age,
                runTime,
                expectedTime,
                overdue,
                exitStatus,
                why,
                reason,
                expectedStart,
                expectedEnd,
                expectedArrayEnd,
                usage,
                resumed,
                null,
                runs);
    }

    /** Null unless it has one. */
    public @Nullable Long number() {
        Numbering numbering = spec == null ? null : spec.numbering();
        return numbering == null ? null : numbering.numberOf(id, array);
    }

    /** One stay on a worker. */
    public record Run(String machineClass, String worker, Duration time) {}

    /**
     * What a run used.
     *
     * @param peakMemory in bytes. Null if it ended before it could be measured
     * @param outOfMemory whether it was ended for passing the memory that it had asked for
     */
    public record Usage(@Nullable Long peakMemory, Duration cpuTime, boolean outOfMemory) {}
}
