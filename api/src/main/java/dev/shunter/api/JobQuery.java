package dev.shunter.api;

import com.google.auto.value.AutoBuilder;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobState;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which jobs to list. What is null or empty lets any pass.
 *
 * @param pool default: every live pool that is open, and with {@code since} also those that have closed
 * @param ids jobs and arrays
 * @param since leaves out those that ended longer ago. Default: a day, and with an id, all that are kept
 * @param limit the most to list, or 0 for all
 * @param numbered only the jobs that have a number. An id may then be a task's own number
 * @param names only the numbered jobs with one of these as their {@linkplain dev.shunter.api.jobs.JobSpec#NAME
 *     name}
 * @param brief for those who poll: no start or end is foreseen, and the waiting tasks of a numbered array that are
 *     {@linkplain JobInfo#alike alike} come, and are counted as found and listed, as one
 * @param fold whether a brief list does that for the arrays that have no numbers too
 * @param runs whether each ended job comes with its {@linkplain JobInfo#runs runs}, and one that was rerun once for each end
 */
public record JobQuery(
        @Nullable String pool,
        List<String> ids,
        @Nullable String array,
        @Nullable String owner,
        Set<JobState> states,
        @Nullable Duration since,
        int limit,
        boolean numbered,
        List<String> names,
        boolean brief,
        boolean fold,
        boolean runs) {

    /** As {@code since}, all that is kept. With a period, an id that names nothing is no error. */
    public static final Duration EVER = Duration.ofDays(36_500);

    /** Takes the jobs, pool by pool: those that run, those that wait, and then the latest to end. */
    @FunctionalInterface
    public interface Sink extends Listener {
        void job(JobInfo job);

        /** Before the first job: the pools that are to be listed. */
        default void pools(List<String> names) {}
    }

    /**
     * What a query has found.
     *
     * @param listed how many of them the sink got
     * @param counts in the order of the states, and without those that no job is in
     * @param expectedEnd of the last of the unfinished jobs that it has found. Null if there is none, or if that is unknown
     */
    public record Result(
            long found,
            long listed,
            Map<JobState, Long> counts,
            @Nullable Instant expectedEnd) {}

    public JobQuery {
        ids = List.copyOf(ids);
        states = Set.copyOf(states);
        names = List.copyOf(names);
    }

    public Builder toBuilder() {
        return new AutoBuilder_JobQuery_Builder(this);
    }

    public static Builder builder() {
        return new AutoBuilder_JobQuery_Builder()
                .ids(List.of())
                .states(Set.of())
                .limit(0)
                .numbered(false)
                .names(List.of())
                .brief(false)
                .fold(false)
                .runs(false);
    }

    /** Starts from the defaults. */
    @AutoBuilder
    public abstract static class Builder {
        public abstract Builder pool(@Nullable String pool);

        public abstract Builder ids(List<String> ids);

        public abstract Builder array(@Nullable String array);

        public abstract Builder owner(@Nullable String owner);

        public abstract Builder states(Set<JobState> states);

        public abstract Builder since(@Nullable Duration since);

        public abstract Builder limit(int limit);

        public abstract Builder numbered(boolean numbered);

        public abstract Builder names(List<String> names);

        public abstract Builder brief(boolean brief);

        public abstract Builder fold(boolean fold);

        public abstract Builder runs(boolean runs);

        public abstract JobQuery build();
    }
}
