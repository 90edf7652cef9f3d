package dev.shunter.api.jobs;

import com.google.auto.value.AutoValue;
import java.util.List;

/** How a job is started. Only its worker reads this. */
@AutoValue
public abstract class Launch {
    Launch() {}

    /** Appended to the worker's program. */
    public abstract List<String> arguments();

    public abstract Builder toBuilder();

    public static Builder builder() {
        return new AutoValue_Launch.Builder().arguments(List.of());
    }

    /** Starts from the defaults. */
    @AutoValue.Builder
    public abstract static class Builder {
        public abstract Builder arguments(List<String> arguments);

        abstract List<String> arguments();

        abstract Launch autoBuild();

        public Launch build() {
            return arguments(List.copyOf(arguments())).autoBuild();
        }
    }
}
