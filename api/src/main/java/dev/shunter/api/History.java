package dev.shunter.api;

import dev.shunter.api.jobs.JobCounts;
import dev.shunter.api.jobs.JobState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What has happened to a job or an array.
 *
 * @param state a {@linkplain JobState#label job's}, an {@linkplain JobCounts#state array's}, or {@code rejected}
 * @param events in order. None if they are no longer kept. An array has only its last end, and only if that was to be notified
 * @param array null for a job
 */
public record History(
        @Nullable String pool,
        String id,
        String state,
        List<Event> events,
        @Nullable JobCounts array) {}
