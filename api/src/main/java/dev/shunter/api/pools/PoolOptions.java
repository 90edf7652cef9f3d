package dev.shunter.api.pools;

import com.google.auto.value.AutoValue;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What a live pool is opened with. Null stands for the default. */
@AutoValue
public abstract class PoolOptions {
    PoolOptions() {}

    /** {@code auto}, which is the default, {@code adaptive}, {@code paper} or {@code tight}. */
    public abstract @Nullable String policy();

    /** For {@code paper} and {@code tight}. Default: {@code 2/3}. */
    public abstract @Nullable String c();

    /** How long a worker may be silent before its jobs are assigned again. Default: 15 seconds. */
    public abstract @Nullable Duration lease();

    /** The most unfinished jobs. Default: 2,000,000. */
    public abstract @Nullable Integer maxJobs();

    /** Under {@code auto}, the share of each class's time that goes to the jobs that have waited longest. Default: 0.1. */
    public abstract @Nullable Double oldestShare();

    /** Under {@code auto}, whether owners get fair shares of each class. Default: true. */
    public abstract @Nullable Boolean fairShare();

    /** The time that a resumable job loses by a stop. Default: learnt. */
    public abstract @Nullable Duration stopCost();

    public abstract Builder toBuilder();

    public static Builder builder() {
        return new AutoValue_PoolOptions.Builder();
    }

    /** Starts from the defaults. */
    @AutoValue.Builder
    public abstract static class Builder {
        public abstract Builder policy(@Nullable String policy);

        public abstract Builder c(@Nullable String c);

        public abstract Builder lease(@Nullable Duration lease);

        public abstract Builder maxJobs(@Nullable Integer maxJobs);

        public abstract Builder oldestShare(@Nullable Double oldestShare);

        public abstract Builder fairShare(@Nullable Boolean fairShare);

        public abstract Builder stopCost(@Nullable Duration stopCost);

        public abstract PoolOptions build();
    }
}
