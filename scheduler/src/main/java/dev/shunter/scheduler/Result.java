package dev.shunter.scheduler;

import org.jspecify.annotations.Nullable;

/**
 * How a run ended.
 *
 * @param exitStatus the program's, if it ran to an exit
 * @param output the tail of what it printed
 */
public record Result(Kind kind, @Nullable Integer exitStatus, String output) {

    /** The ways in which a run, and in the end its job, can end. */
    public enum Kind {
        SUCCEEDED,
        FAILED,
        TIMED_OUT,
        CANCELLED
    }
}
