package dev.shunter.api.jobs;

import java.time.Duration;

/**
 * A signal for a running job.
 *
 * @param name such as USR1
 */
public record Signal(String name, Target to) {
    /** Which of the job's processes get it. */
    public enum Target {
        /** Only the one that the worker started. */
        MAIN,
        /** Those that were started with the variable {@value #STEP_VARIABLE} set to 1. */
        STEPS,
        ALL
    }

    /** One that a job is sent this long before its time limit, or half way if that is too soon. It changes nothing else. */
    public record Alarm(Signal signal, Duration before) {}

    public static final String STEP_VARIABLE = "SHUNTER_STEP";
}
