package dev.shunter.worker;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.worker.logs.RunLog;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The processes that a job leaves behind. Each method returns what there is to remark, or null. */
final class Leftovers {
    /** Far more than the pipes between a job's processes hold. */
    private static final long MOST_BYTES = 16 << 20;

    private Leftovers() {}

    /** On the processes that could not be ended. */
    static @Nullable String remarkOn(List<ProcessEntry> left) {
        return left.isEmpty() ? null : "could not end " + ProcessFamily.describe(left);
    }

    /** Once the job has exited by itself. */
    static @Nullable String seeTo(ProcessFamily family, RunLog log, Interruption interruption, RunContext context)
            throws InterruptedException {
        // One that passes the job's output on, as tee does, may only be waiting for a slow client.
        long most = log.taken() + MOST_BYTES;
        List<ProcessEntry> left;
        long lookedAt;
        do {
            lookedAt = System.nanoTime();
            left = family.leftovers();
        } while (!left.isEmpty() && log.isHeldUpSince(lookedAt) && log.taken() < most && !interruption.cause.isDone());
        if (left.isEmpty()) {
            return null;
        }
        String found = "the job left behind " + ProcessFamily.describe(left);
        if (!context.keepsLeftovers || interruption.cause.isDone()) {
            return found + "; "
                    + requireNonNullElse(
                            remarkOn(family.end(interruption.graceIsOver() ? Duration.ZERO : Interruption.BRIEF_GRACE)),
                            "they were ended");
        }
        return found + "; they were not ended, since the worker has --keep-leftovers"
                + (context.logs.limit() == null ? "" : ", and their further output is not kept");
    }
}
