package dev.shunter.scheduler;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What has gone wrong with a job's attempts, as far as that bears on its next one.
 *
 * @param failedOn the workers that it is to keep away from
 * @param lostWorkers how many have gone down while it ran
 * @param waitsFor the job that must end before it runs again, to find which of them takes workers down
 */
public record Setbacks(
        List<String> failedOn, int lostWorkers, @Nullable String waitsFor) {
    public static final Setbacks NONE = new Setbacks(List.of(), 0, null);

    public Setbacks {
        failedOn = List.copyOf(failedOn);
    }
}
