package dev.shunter.api.jobs;

import com.google.auto.value.AutoBuilder;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A job to be run: what it needs, what the scheduler reads, and its launch.
 *
 * @param id without one, it gets a random one as it is put in a submission
 * @param labels notes for people, by name, which lists and the job's history show. A job that has any, or a number,
 *     is a command
 * @param numbering null unless its id is a job number
 * @param array set for the jobs of an array as that is submitted
 * @param rerunOf set by a rerun
 */
public record JobSpec(
        String pool,
        @Nullable String id,
        Needs needs,
        Scheduling scheduling,
        Launch launch,
        Map<String, String> labels,
        @Nullable Numbering numbering,
        @Nullable Membership array,
        @Nullable EarlierEnd rerunOf) {
    /** The array that a job is in, and how many jobs are submitted to that. */
    public record Membership(String id, int size) {}

    /** The end that a job is to follow, with its array's counts as they then stood. */
    public record EarlierEnd(
            int attempt, JobState outcome, @Nullable JobCounts array) {}

    /** The label by which lists can find a numbered job. */
    public static final String NAME = "name";

    public JobSpec {
        labels = Collections.unmodifiableMap(new TreeMap<>(labels));
    }

    public Builder toBuilder() {
        return new AutoBuilder_JobSpec_Builder(this);
    }

    public static Builder builder(String pool) {
        return new AutoBuilder_JobSpec_Builder()
                .pool(pool)
                .labels(Map.of())
                .needs(Needs.builder().build())
                .scheduling(Scheduling.builder().build())
                .launch(Launch.builder().build());
    }

    /** With these arguments, and the defaults for all else. */
    public static JobSpec of(String pool, String... arguments) {
        return builder(pool)
                .launch(Launch.builder().arguments(List.of(arguments)).build())
                .build();
    }

    /** Starts from the defaults. */
    @AutoBuilder
    public abstract static class Builder {
        public abstract Builder pool(String pool);

        public abstract Builder id(@Nullable String id);

        public abstract Builder needs(Needs needs);

        public abstract Builder scheduling(Scheduling scheduling);

        public abstract Builder launch(Launch launch);

        public abstract Builder labels(Map<String, String> labels);

        public abstract Builder numbering(@Nullable Numbering numbering);

        public abstract Builder array(@Nullable Membership array);

        public abstract Builder rerunOf(@Nullable EarlierEnd rerunOf);

        public abstract JobSpec build();
    }
}
