package dev.shunter.scheduler;

import java.util.List;

/**
 * How a worker is to run a job.
 *
 * @param retries how often a run that fails or times out is tried again
 * @param timeLimit the longest that one run may take, or 0 for no limit
 */
public record Launch(List<String> arguments, int retries, long timeLimit) {
    public static final Launch PLAIN = new Launch(List.of(), 0, 0);

    public Launch {
        arguments = List.copyOf(arguments);
        if (retries < 0 || retries > Limits.RETRIES) {
            throw new IllegalArgumentException("retries must be from 0 to " + Limits.RETRIES);
        }
        Limits.checkRange("the time limit", timeLimit, Limits.RUN_TIME);
        for (String argument : arguments) {
            if (argument.indexOf('\0') >= 0) {
                throw new IllegalArgumentException("an argument holds a NUL character, which no program can receive");
            }
        }
    }
}
