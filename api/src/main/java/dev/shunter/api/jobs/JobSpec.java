package dev.shunter.api.jobs;

import com.google.auto.value.AutoValue;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A job to be run: what it needs, what the scheduler reads, and its launch. */
@AutoValue
public abstract class JobSpec {
    /** The array that a job is in, and how many jobs are submitted to that. */
    public record Membership(String id, int size) {}

    /** The end that a job is to follow, with its array's counts as they then stood. */
    public record EarlierEnd(
            int attempt, JobState outcome, @Nullable JobCounts array) {}

    /** The label by which lists can find a numbered job. */
    public static final String NAME = "name";

    JobSpec() {}

    public abstract String pool();

    /** Without one, it gets a random one as it is put in a submission. */
    public abstract @Nullable String id();

    public abstract Needs needs();

    public abstract Scheduling scheduling();

    public abstract Launch launch();

    /** Notes for people, by name, which lists and the job's history show. A job that has any, or a number, is a command. */
    public abstract Map<String, String> labels();

    /** Null unless its id is a job number. */
    public abstract @Nullable Numbering numbering();

    /** Set for the jobs of an array as that is submitted. */
    public abstract @Nullable Membership array();

    /** Set by a rerun. */
    public abstract @Nullable EarlierEnd rerunOf();

    public abstract Builder toBuilder();

    public static Builder builder(String pool) {
        return new AutoValue_JobSpec.Builder()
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
    @AutoValue.Builder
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

        abstract Map<String, String> labels();

        abstract JobSpec autoBuild();

        public JobSpec build() {
            return labels(Collections.unmodifiableMap(new TreeMap<>(labels()))).autoBuild();
        }
    }
}
