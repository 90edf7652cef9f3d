package dev.shunter.api.jobs;

import com.google.auto.value.AutoValue;
import java.util.List;

/** What a job must be given, all of one worker. */
@AutoValue
public abstract class Needs {
    Needs() {}

    /** How many at once. Default: 1. */
    public abstract int slots();

    /** Those that can run it. Default: any. */
    public abstract List<String> classes();

    public abstract Builder toBuilder();

    public static Builder builder() {
        return new AutoValue_Needs.Builder().slots(1).classes(List.of());
    }

    /** Starts from the defaults. */
    @AutoValue.Builder
    public abstract static class Builder {
        public abstract Builder slots(int slots);

        public abstract Builder classes(List<String> classes);

        abstract List<String> classes();

        abstract Needs autoBuild();

        public Needs build() {
            return classes(List.copyOf(classes())).autoBuild();
        }
    }
}
