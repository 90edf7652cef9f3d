package dev.shunter.api.pools;

import com.google.auto.value.AutoValue;
import org.jspecify.annotations.Nullable;

/** A change to how a pool under {@code auto} is shared. What is null stays as it is. */
@AutoValue
public abstract class Sharing {
    Sharing() {}

    /** Whether fair shares are on. */
    public abstract @Nullable Boolean fairShare();

    /** Whose share or cap is set. */
    public abstract @Nullable String owner();

    /** From 0.001 to 1000. The usual one is 1. */
    public abstract @Nullable Double share();

    /** The most slots that the owner may hold, or 0 for no cap. */
    public abstract @Nullable Integer cap();

    public static Builder builder() {
        return new AutoValue_Sharing.Builder();
    }

    /** Starts from no change. */
    @AutoValue.Builder
    public abstract static class Builder {
        public abstract Builder fairShare(@Nullable Boolean fairShare);

        public abstract Builder owner(@Nullable String owner);

        public abstract Builder share(@Nullable Double share);

        public abstract Builder cap(@Nullable Integer cap);

        public abstract Sharing build();
    }
}
