package dev.shunter.api.pools;

import com.google.auto.value.AutoBuilder;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an administrator has set for a pool's jobs. In a {@link PoolInfo}, null means that there is no such rule. In a change, null leaves
 * a rule as it is, and 0 or an empty list removes it.
 *
 * @param defaultTimeLimit for a job that gives none. Without it, such a job gets the maximum
 * @param maxTimeLimit a job that asks for more is refused
 * @param defaultMemoryPerSlot in bytes, for a job that asks for no memory
 * @param partitions further names that Slurm's commands take for the pool
 */
public record PoolRules(
        @Nullable Duration defaultTimeLimit,
        @Nullable Duration maxTimeLimit,
        @Nullable Long defaultMemoryPerSlot,
        @Nullable List<String> partitions) {
    public static Builder builder() {
        return new AutoBuilder_PoolRules_Builder();
    }

    /** Starts from no change. */
    @AutoBuilder
    public abstract static class Builder {
        public abstract Builder defaultTimeLimit(@Nullable Duration limit);

        public abstract Builder maxTimeLimit(@Nullable Duration limit);

        public abstract Builder defaultMemoryPerSlot(@Nullable Long bytes);

        public abstract Builder partitions(@Nullable List<String> names);

        public abstract PoolRules build();
    }
}
