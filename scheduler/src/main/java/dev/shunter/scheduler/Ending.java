package dev.shunter.scheduler;

import org.jspecify.annotations.Nullable;

/**
 * Why the pool itself ended a job.
 *
 * @param objection for {@link Reason#PREREQUISITE}, which of the jobs that it came after let it down
 */
public record Ending(Reason reason, @Nullable String objection) {
    /** The first three fail the job, and the others cancel it. */
    public enum Reason {
        /** It has reached its limit on workers that were lost while it ran. */
        LOST_WORKERS,
        /** Its worker stopped while it ran, and its limit on lost workers is 1. */
        CUT_SHORT,
        TOO_MANY_STOPS,
        /** The pool was closed while the job waited for a release or its time to begin. */
        CLOSED_WHILE_HELD,
        CLOSED_WITH_NO_WORKER,
        /** A job that it came after did not end as it had to. */
        PREREQUISITE
    }

    public static Ending of(Reason reason) {
        return new Ending(reason, null);
    }

    public Result result() {
        boolean failed = reason == Reason.LOST_WORKERS || reason == Reason.CUT_SHORT || reason == Reason.TOO_MANY_STOPS;
        return Result.of(failed ? Result.Kind.FAILED : Result.Kind.CANCELLED);
    }
}
