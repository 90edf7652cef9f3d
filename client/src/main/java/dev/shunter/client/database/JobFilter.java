package dev.shunter.client.database;

import dev.shunter.api.JobQuery;
import dev.shunter.api.jobs.JobState;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which of a pool's jobs to select. What is null or empty lets any pass.
 *
 * @param ids jobs and arrays. Each id, and the array's, means its latest use
 * @param endedSince in Unix milliseconds
 * @param endedBefore in Unix milliseconds, or {@link #NO_END}. With one, no unfinished job passes
 * @param text what its id, name, owner, kind or arguments must contain, in either case
 * @param numbered see {@link JobQuery#numbered}
 * @param names see {@link JobQuery#names}
 * @param everyEnd whether the ends that a rerun has replaced pass too
 */
public record JobFilter(
        Set<JobState> states,
        @Nullable String owner,
        @Nullable String array,
        Set<String> ids,
        long endedSince,
        long endedBefore,
        @Nullable String text,
        boolean numbered,
        Set<String> names,
        boolean everyEnd) {
    public static final long NO_END = Long.MAX_VALUE;

    /** Those of some jobs and arrays, or of all. See {@link JobState#named} for the states. */
    public static JobFilter of(Collection<String> ids, String... states) {
        return new JobFilter(
                JobState.named(List.of(states)), null, null, Set.copyOf(ids), 0, NO_END, null, false, Set.of(), false);
    }
}
