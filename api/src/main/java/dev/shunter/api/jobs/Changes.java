package dev.shunter.api.jobs;

import com.google.auto.value.AutoValue;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What is to change in a job, or in the jobs of an array. What is null stays as it is. {@link Scheduling} and {@link Needs} explain the parts. */
@AutoValue
public abstract class Changes {
    Changes() {}

    /** Zero for none. Only this can be changed once a job has started, and it then counts from that start. */
    public abstract @Nullable Duration timeLimit();

    /** Those that it has used count. */
    public abstract @Nullable Integer retries();

    public abstract @Nullable Integer slots();

    /** 0 for none. */
    public abstract @Nullable Long memory();

    public abstract @Nullable Integer gpus();

    /** Those that are to change. 0 for none. */
    public abstract Map<String, Long> resources();

    /** Empty for any. */
    public abstract @Nullable List<String> classes();

    /** Only for an array. 0 for none. */
    public abstract @Nullable Integer throttle();

    /** False releases it. */
    public abstract @Nullable Boolean hold();

    public abstract @Nullable Instant begin();

    public static Builder builder() {
        return new AutoValue_Changes.Builder().resources(Map.of());
    }

    /** Starts from no change. */
    @AutoValue.Builder
    public abstract static class Builder {
        public abstract Builder timeLimit(@Nullable Duration timeLimit);

        public abstract Builder retries(@Nullable Integer retries);

        public abstract Builder slots(@Nullable Integer slots);

        public abstract Builder memory(@Nullable Long bytes);

        public abstract Builder gpus(@Nullable Integer gpus);

        public abstract Builder resources(Map<String, Long> resources);

        public abstract Builder classes(@Nullable List<String> classes);

        public abstract Builder throttle(@Nullable Integer throttle);

        public abstract Builder hold(@Nullable Boolean hold);

        public abstract Builder begin(@Nullable Instant begin);

        abstract @Nullable List<String> classes();

        abstract Map<String, Long> resources();

        abstract Changes autoBuild();

        public Changes build() {
            List<String> classes = classes();
            return classes(classes == null ? null : List.copyOf(classes))
                    .resources(Collections.unmodifiableMap(new TreeMap<>(resources())))
                    .autoBuild();
        }
    }
}
