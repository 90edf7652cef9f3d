package dev.shunter.worker;

import dev.shunter.schemas.Finished;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.RunDetails;
import dev.shunter.schemas.Start;
import dev.shunter.text.Figures;
import dev.shunter.worker.Interruption.Cause;
import dev.shunter.worker.launch.Order;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a run has ended.
 *
 * @param fault what is wrong with the worker, if that is why it hands the job back
 * @param details if the program ran
 */
record RunEnding(
        Finished report, @Nullable String fault, @Nullable RunDetails details) {
    /** By this exit status, EX_TEMPFAIL, a job that is resumable or has been warned gives itself back. */
    private static final int GIVE_BACK = 75;

    static RunEnding of(Start start, Outcome outcome, @Nullable Integer status, String output) {
        return new RunEnding(
                new Finished(
                        start.getPool(),
                        start.getWorker(),
                        start.getJob(),
                        start.getAttempt(),
                        outcome,
                        status,
                        output),
                null,
                null);
    }

    static RunEnding handedBack(Start start, String fault, @Nullable Integer status) {
        return new RunEnding(
                of(start, Outcome.CANCELLED, status, "shunter: " + fault).report(), fault, null);
    }

    /** Null unless the job is to go on later. */
    static @Nullable String stopReason(Order order, @Nullable Cause cutShort, @Nullable Integer status) {
        boolean givesBack = Objects.equals(status, GIVE_BACK);
        if (cutShort == null) {
            return givesBack && order.isResumable() ? "itself" : null;
        }
        return cutShort != Cause.WARNING || order.isResumable() || givesBack ? cutShort.word : null;
    }

    static Outcome outcomeOf(@Nullable Cause cutShort, @Nullable Integer status) {
        if (cutShort == null) {
            return Objects.equals(status, 0) ? Outcome.SUCCEEDED : Outcome.FAILED;
        }
        return switch (cutShort) {
            case OUT_OF_MEMORY, CLIENT_GONE -> Outcome.FAILED;
            case TIME_UP, WARNING -> Outcome.TIMED_OUT;
            case CANCEL, ABANDONED, WORKER_STOPPING, ORDER, WORKER_LEAVING -> Outcome.CANCELLED;
        };
    }

    /** Why the worker has ended a job, for the end of its output. Null if there is nothing to say there. */
    static @Nullable String lastLine(Cause cause, long peakMemory, long askedMemory) {
        return switch (cause) {
            case OUT_OF_MEMORY -> Figures.outOfMemory(peakMemory, askedMemory);
            case TIME_UP, WARNING -> "the job was ended at its time limit";
            case CANCEL -> "the job was cancelled";
            case CLIENT_GONE -> "the job was ended, since the command that gave it its input has gone";
            case WORKER_STOPPING -> "the job was ended, since its worker is stopping";
            case ABANDONED, ORDER, WORKER_LEAVING -> null;
        };
    }
}
