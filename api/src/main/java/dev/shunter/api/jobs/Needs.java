package dev.shunter.api.jobs;

import com.google.auto.value.AutoValue;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What a job must be given, all of one worker. */
@AutoValue
public abstract class Needs {
    Needs() {}

    /** How many at once. Default: 1. */
    public abstract int slots();

    /** In bytes. That much is kept for it, and it is ended if it uses more. Default: 0, for no limit and none kept. */
    public abstract long memory();

    /** Default: 0. */
    public abstract int gpus();

    /** How much of each other thing that its worker counts, by name. Default: none. */
    public abstract Map<String, Long> resources();

    /** Those that can run it. Default: any. */
    public abstract List<String> classes();

    public abstract Builder toBuilder();

    public static Builder builder() {
        return new AutoValue_Needs.Builder()
                .slots(1)
                .memory(0)
                .gpus(0)
                .resources(Map.of())
                .classes(List.of());
    }

    /** Starts from the defaults. */
    @AutoValue.Builder
    public abstract static class Builder {
        public abstract Builder slots(int slots);

        public abstract Builder memory(long bytes);

        public abstract Builder gpus(int gpus);

        public abstract Builder resources(Map<String, Long> resources);

        public abstract Builder classes(List<String> classes);

        abstract List<String> classes();

        abstract Map<String, Long> resources();

        abstract Needs autoBuild();

        public Needs build() {
            return classes(List.copyOf(classes()))
                    .resources(Collections.unmodifiableMap(new TreeMap<>(resources())))
                    .autoBuild();
        }
    }
}
