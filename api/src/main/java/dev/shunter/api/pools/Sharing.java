package dev.shunter.api.pools;

import com.google.auto.value.AutoBuilder;
import org.jspecify.annotations.Nullable;

/**
 * A change to how a pool under {@code auto} is shared. What is null stays as it is.
 *
 * @param fairShare whether fair shares are on
 * @param owner whose share or cap is set
 * @param share from 0.001 to 1000. The usual one is 1
 * @param cap the most slots that the owner may hold, or 0 for no cap
 * @param capGpus the most GPUs that the owner may hold, or 0 for no cap
 */
public record Sharing(
        @Nullable Boolean fairShare,
        @Nullable String owner,
        @Nullable Double share,
        @Nullable Integer cap,
        @Nullable Integer capGpus) {

    public static Builder builder() {
        return new AutoBuilder_Sharing_Builder();
    }

    /** Starts from no change. */
    @AutoBuilder
    public abstract static class Builder {
        public abstract Builder fairShare(@Nullable Boolean fairShare);

        public abstract Builder owner(@Nullable String owner);

        public abstract Builder share(@Nullable Double share);

        public abstract Builder cap(@Nullable Integer cap);

        public abstract Builder capGpus(@Nullable Integer capGpus);

        public abstract Sharing build();
    }
}
