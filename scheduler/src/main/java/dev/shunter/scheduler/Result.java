package dev.shunter.scheduler;

import org.jspecify.annotations.Nullable;

/**
 * How a run ended.
 *
 * @param exitStatus the program's, if it ran to an exit
 * @param output the tail of what it printed
 */
public record Result(Kind kind, @Nullable Integer exitStatus, String output) {
    static final Result SUCCESS = new Result(Kind.SUCCEEDED, null, "");
    static final Result CANCELLATION = new Result(Kind.CANCELLED, null, "");
    static final Result CLOSED_WHILE_HELD =
            new Result(Kind.CANCELLED, null, "shunter: the pool was closed while no machine could run this job");

    /** The ways in which a run, and in the end its job, can end. */
    public enum Kind {
        SUCCEEDED,
        FAILED,
        TIMED_OUT,
        CANCELLED
    }
}
