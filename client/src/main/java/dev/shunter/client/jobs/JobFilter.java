package dev.shunter.client.jobs;

import dev.shunter.api.JobQuery;
import dev.shunter.api.jobs.JobState;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which jobs to list. What is null lets any pass.
 *
 * @param ids jobs and arrays, or none for any
 * @param endedSince in Unix milliseconds
 * @param numbered see {@link JobQuery#numbered}
 * @param names see {@link JobQuery#names}
 */
public record JobFilter(
        Set<JobState> states,
        @Nullable String owner,
        @Nullable String array,
        Set<String> ids,
        long endedSince,
        boolean numbered,
        Set<String> names) {
    public JobFilter(
            Set<JobState> states, @Nullable String owner, @Nullable String array, Set<String> ids, long endedSince) {
        this(states, owner, array, ids, endedSince, false, Set.of());
    }

    public static final JobFilter ANY = of();

    /** See {@link JobState#named}. */
    public static JobFilter of(String... states) {
        return new JobFilter(JobState.named(List.of(states)), null, null, Set.of(), 0);
    }
}
