package dev.shunter.api.jobs;

import com.google.auto.value.AutoBuilder;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What is to change in a job, or in the jobs of an array. What is null stays as it is. {@link Scheduling} and
 * {@link Needs} explain the parts.
 *
 * @param timeLimit zero for none. Only this can be changed once a job has started, and it then counts from that
 *     start
 * @param retries those that it has used count
 * @param memory 0 for none
 * @param resources those that are to change. 0 for none
 * @param classes empty for any
 * @param throttle only for an array. 0 for none
 * @param hold false releases it
 */
public record Changes(
        @Nullable Duration timeLimit,
        @Nullable Integer retries,
        @Nullable Integer slots,
        @Nullable Long memory,
        @Nullable Integer gpus,
        Map<String, Long> resources,
        @Nullable List<String> classes,
        @Nullable Integer throttle,
        @Nullable Boolean hold,
        @Nullable Instant begin) {
    public Changes {
        resources = Collections.unmodifiableMap(new TreeMap<>(resources));
        classes = classes == null ? null : List.copyOf(classes);
    }

    public static Builder builder() {
        return new AutoBuilder_Changes_Builder().resources(Map.of());
    }

    /** Starts from no change. */
    @AutoBuilder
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

        public abstract Changes build();
    }
}
