package dev.shunter.scheduler;

import org.jspecify.annotations.Nullable;

/**
 * How a run ended.
 *
 * @param exitStatus the program's, if it ran to an exit
 * @param output the tail of what it printed
 * @param runTime as its worker measured it. Without that, a pool learns from its own clock, which also counts every outage
 * @param usage if its worker measured that
 * @param stop if it was cancelled so that its job can go on later
 */
public record Result(
        Kind kind,
        @Nullable Integer exitStatus,
        String output,
        @Nullable Long runTime,
        @Nullable Usage usage,
        @Nullable Stop stop) {
    /**
     * A worker's word on a run that has saved its work.
     *
     * @param took from the signal to the exit, or 0 if there was no signal
     */
    public record Stop(StopCause.Reason reason, long took) {}

    public Result {
        if (runTime != null) {
            Limits.checkRange("the run time", runTime, Limits.RUN_TIME);
        }
    }

    /** With nothing known but how it ended. */
    public static Result of(Kind kind) {
        return new Result(kind, null, "", null, null, null);
    }

    /** The ways in which a run, and in the end its job, can end. */
    public enum Kind {
        SUCCEEDED,
        FAILED,
        TIMED_OUT,
        CANCELLED
    }

    /** Whether it has one of a shell's two statuses for a command that cannot be run. */
    public boolean couldNotStart() {
        return exitStatus != null && (exitStatus == 126 || exitStatus == 127);
    }

    public boolean ranOutOfMemory() {
        return usage != null && usage.outOfMemory();
    }
}
