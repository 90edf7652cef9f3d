package dev.shunter.scheduler;

import org.jspecify.annotations.Nullable;

/**
 * Why a run is ended early, for its job to go on later.
 *
 * @param subject the job that is to have its room, or for a move the faster class
 */
public record StopCause(Reason reason, @Nullable String subject) {
    /** The first three are {@code auto}'s doing. */
    public enum Reason {
        /** A job of far higher rank waits. */
        ROOM,
        /** Its owner is above their fair share, and another who waits is below theirs. */
        SHARE,
        MOVE,
        DRAIN,
        /** A user asked for it. */
        REQUEUE,
        /** It was warned of its time limit. */
        TIME_LIMIT,
        /** It gave itself back. */
        ITSELF
    }
}
