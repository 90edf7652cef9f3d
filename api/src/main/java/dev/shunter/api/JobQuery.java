package dev.shunter.api;

import com.google.auto.value.AutoValue;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobState;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which jobs to list. What is null or empty lets any pass. */
@AutoValue
public abstract class JobQuery {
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

    JobQuery() {}

    /** Default: every live pool that is open. */
    public abstract @Nullable String pool();

    /** Jobs and arrays. */
    public abstract List<String> ids();

    public abstract @Nullable String array();

    public abstract @Nullable String owner();

    public abstract Set<JobState> states();

    /** Leaves out those that ended longer ago. Default: a day, and with an id, all that are kept. */
    public abstract @Nullable Duration since();

    /** The most to list, or 0 for all. */
    public abstract int limit();

    /** Only the jobs that have a number. An id may then be a task's own number. */
    public abstract boolean numbered();

    /** Only the numbered jobs with one of these as their {@linkplain dev.shunter.api.jobs.JobSpec#NAME name}. */
    public abstract List<String> names();

    /**
     * For those who poll: no start or end is foreseen, and the waiting tasks of a numbered array that are {@linkplain JobInfo#alike
     * alike} come, and are counted as found and listed, as one.
     */
    public abstract boolean brief();

    public abstract Builder toBuilder();

    public static Builder builder() {
        return new AutoValue_JobQuery.Builder()
                .ids(List.of())
                .states(Set.of())
                .limit(0)
                .numbered(false)
                .names(List.of())
                .brief(false);
    }

    /** Starts from the defaults. */
    @AutoValue.Builder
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

        abstract List<String> names();

        abstract List<String> ids();

        abstract Set<JobState> states();

        abstract JobQuery autoBuild();

        public JobQuery build() {
            return ids(List.copyOf(ids()))
                    .names(List.copyOf(names()))
                    .states(Set.copyOf(states()))
                    .autoBuild();
        }
    }
}
