package dev.shunter.client.jobs;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which jobs to list. What is null lets any pass.
 *
 * @param states of {@link JobStates#ALL}
 * @param endedSince in Unix milliseconds
 */
public record JobFilter(
        Set<String> states,
        @Nullable String owner,
        @Nullable String array,
        long endedSince) {
    public static final JobFilter ANY = new JobFilter(JobStates.named(List.of()), null, null, 0);
}
