package dev.shunter.streams.records;

import dev.shunter.api.jobs.JobReason;
import dev.shunter.scheduler.Ending;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.HoldReason;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.Usage;
import dev.shunter.text.Figures;
import org.jspecify.annotations.Nullable;

/** Why a job is held or was ended: as a code for programs, and in words for people. */
final class Reasons {
    /** Begins a line of a job's output that is Shunter's and not the job's. */
    static final String OWN_WORDS = "shunter: ";

    record Reason(JobReason code, String words) {}

    private Reasons() {}

    static Reason of(HoldReason held) {
        return switch (held) {
            case USER -> new Reason(JobReason.HELD, "held until it is released");
            case BEGIN -> new Reason(JobReason.BEGIN, "held until its time to begin");
            case SINGLETON -> new Reason(JobReason.SINGLETON, "comes after its owner's other jobs of its name");
            case THROTTLE -> new Reason(JobReason.THROTTLE, "held by its array's throttle");
        };
    }

    /** Null if the job ran to its own end, or was cancelled by a user. */
    static @Nullable Reason of(Event.Completed end) {
        Result result = end.result();
        Usage used = result.usage();
        Ending ending = end.ending();
        if (ending != null) {
            return of(ending, end.job());
        } else if (used != null && used.outOfMemory()) {
            long asked = end.job().traits().needs().resources().amountOf(Resources.MEMORY);
            return new Reason(JobReason.OUT_OF_MEMORY, Figures.outOfMemory(used.peakMemory(), asked));
        } else if ((result.exitStatus() == null || result.couldNotStart())
                && result.output().startsWith(OWN_WORDS)) {
            return new Reason(
                    JobReason.NOT_STARTED,
                    result.output()
                            .substring(OWN_WORDS.length())
                            .lines()
                            .findFirst()
                            .orElse(""));
        }
        return null;
    }

    /** What a completion gives as the job's output. */
    static String outputOf(Event.Completed end) {
        Ending ending = end.ending();
        return ending == null ? end.result().output() : OWN_WORDS + of(ending, end.job()).words;
    }

    private static Reason of(Ending ending, Job job) {
        return switch (ending.reason()) {
            case LOST_WORKERS ->
                new Reason(
                        JobReason.LOST_WORKERS,
                        "the job has reached its limit of " + job.launch().maxLostWorkers()
                                + " on lost workers: each was lost, or fell unwell, while it ran");
            case CUT_SHORT ->
                new Reason(JobReason.LOST_WORKERS, "its worker was stopped while it ran, and it is never to run twice");
            case TOO_MANY_STOPS ->
                new Reason(JobReason.TOO_MANY_STOPS, "the job has reached its limit of " + Limits.STOPS + " stops");
            case CLOSED_WHILE_HELD -> new Reason(JobReason.POOL_CLOSED, "the pool was closed while this job was held");
            case CLOSED_WITH_NO_WORKER ->
                new Reason(JobReason.POOL_CLOSED, "the pool was closed while no worker could run this job");
            case PREREQUISITE ->
                new Reason(JobReason.DEPENDENCY_FAILED, "it was to come after others, but " + ending.objection());
        };
    }
}
