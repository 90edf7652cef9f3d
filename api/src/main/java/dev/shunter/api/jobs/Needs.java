package dev.shunter.api.jobs;

import com.google.auto.value.AutoBuilder;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a job must be given, all of one worker.
 *
 * @param slots how many at once. Default: 1
 * @param memory in bytes. That much is kept for it, and it is ended if it uses more. Default: 0, for no limit and
 *     none kept
 * @param gpus default: 0
 * @param resources how much of each other thing that its worker counts, by name. Default: none
 * @param classes those that can run it. Default: any
 * @param on the only workers that may run it, by name. Default: any
 * @param notOn the workers that may not
 */
public record Needs(
        int slots,
        long memory,
        int gpus,
        Map<String, Long> resources,
        List<String> classes,
        List<String> on,
        List<String> notOn) {
    public Needs {
        resources = Collections.unmodifiableMap(new TreeMap<>(resources));
        classes = List.copyOf(classes);
        on = List.copyOf(on);
        notOn = List.copyOf(notOn);
    }

    public Builder toBuilder() {
        return new AutoBuilder_Needs_Builder(this);
    }

    public static Builder builder() {
        return new AutoBuilder_Needs_Builder()
                .slots(1)
                .memory(0)
                .gpus(0)
                .resources(Map.of())
                .classes(List.of())
                .on(List.of())
                .notOn(List.of());
    }

    /** Starts from the defaults. */
    @AutoBuilder
    public abstract static class Builder {
        public abstract Builder slots(int slots);

        public abstract Builder memory(long bytes);

        public abstract Builder gpus(int gpus);

        public abstract Builder resources(Map<String, Long> resources);

        public abstract Builder classes(List<String> classes);

        public abstract Builder on(List<String> workers);

        public abstract Builder notOn(List<String> workers);

        public abstract Needs build();
    }
}
