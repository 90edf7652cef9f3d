package dev.shunter.scheduler;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * How a worker is to run a job. The arguments and the settings are its payload: a pool counts their size, and reads only the name.
 *
 * @param retries how often a run that fails or times out is tried again
 * @param timeLimit the longest that one run may take, or 0 for no limit
 * @param maxLostWorkers it fails once this many workers have been lost while it ran
 * @param settings all else that the worker is told, by name. The jobs of an array share one map
 */
public record JobLaunch(
        List<String> arguments, int retries, long timeLimit, int maxLostWorkers, Map<String, String> settings) {
    public static final int DEFAULT_MAX_LOST_WORKERS = 5;
    public static final JobLaunch PLAIN = new JobLaunch(List.of(), 0, 0, DEFAULT_MAX_LOST_WORKERS, Map.of());

    private static final String NAME = "label.name";

    public JobLaunch {
        arguments = List.copyOf(arguments);
        settings = Map.copyOf(settings);
        if (retries < 0 || retries > Limits.RETRIES) {
            throw new IllegalArgumentException("retries must be from 0 to " + Limits.RETRIES);
        }
        if (maxLostWorkers < 1 || maxLostWorkers > Limits.LOST_WORKERS) {
            throw new IllegalArgumentException("the limit on lost workers must be from 1 to " + Limits.LOST_WORKERS);
        }
        Limits.checkRange("the time limit", timeLimit, Limits.RUN_TIME);
        for (String argument : arguments) {
            if (argument.indexOf('\0') >= 0) {
                throw new IllegalArgumentException("an argument holds a NUL character, which no program can receive");
            }
        }
    }

    public static JobLaunch named(String name) {
        return new JobLaunch(List.of(), 0, 0, DEFAULT_MAX_LOST_WORKERS, Map.of(NAME, name));
    }

    /** The label that a {@linkplain Ties#singleton singleton} goes by. */
    public @Nullable String name() {
        return settings.get(NAME);
    }

    /** So that the same job always has the same bytes. */
    public Map<String, String> sortedSettings() {
        return settings.isEmpty() ? settings : new TreeMap<>(settings);
    }
}
