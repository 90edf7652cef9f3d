package dev.shunter.api.pools;

import com.google.auto.value.AutoBuilder;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a live pool is opened with. Null stands for the default.
 *
 * @param policy {@code auto}, which is the default, {@code adaptive}, {@code paper} or {@code tight}
 * @param c for {@code paper} and {@code tight}. Default: {@code 2/3}
 * @param lease how long a worker may be silent before its jobs are assigned again. Default: 15 seconds
 * @param maxJobs the most unfinished jobs. Default: 2,000,000
 * @param oldestShare under {@code auto}, the share of each class's time that goes to the jobs that have waited
 *     longest. Default: 0.1
 * @param fairShare under {@code auto}, whether owners get fair shares of each class. Default: true
 * @param stopCost the time that a resumable job loses by a stop. Default: learnt
 */
public record PoolOptions(
        @Nullable String policy,
        @Nullable String c,
        @Nullable Duration lease,
        @Nullable Integer maxJobs,
        @Nullable Double oldestShare,
        @Nullable Boolean fairShare,
        @Nullable Duration stopCost) {

    public Builder toBuilder() {
        return new AutoBuilder_PoolOptions_Builder(this);
    }

    public static Builder builder() {
        return new AutoBuilder_PoolOptions_Builder();
    }

    /** Starts from the defaults. */
    @AutoBuilder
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
