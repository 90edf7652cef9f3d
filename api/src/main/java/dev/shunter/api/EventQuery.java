package dev.shunter.api;

import com.google.auto.value.AutoValue;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which events to watch. What is null or empty lets any pass. */
@AutoValue
public abstract class EventQuery {
    EventQuery() {}

    public abstract @Nullable String pool();

    public abstract @Nullable String machine();

    /** A job or an array. */
    public abstract @Nullable String job();

    /** See {@link Event#type}. */
    public abstract List<String> types();

    /** Whether to begin with the oldest that are kept. Default: from now. */
    public abstract boolean fromBeginning();

    /** Where to begin instead, by the router's clock. */
    public abstract @Nullable Instant since();

    /** Whether to go on until the listener has enough, as by default. If not, it gives all that are kept, and returns. */
    public abstract boolean follow();

    public abstract Builder toBuilder();

    public static Builder builder() {
        return new AutoValue_EventQuery.Builder()
                .types(List.of())
                .fromBeginning(false)
                .follow(true);
    }

    /** Starts from the defaults. */
    @AutoValue.Builder
    public abstract static class Builder {
        public abstract Builder pool(@Nullable String pool);

        public abstract Builder machine(@Nullable String machine);

        public abstract Builder job(@Nullable String job);

        public abstract Builder types(List<String> types);

        public abstract Builder fromBeginning(boolean fromBeginning);

        public abstract Builder since(@Nullable Instant since);

        public abstract Builder follow(boolean follow);

        abstract List<String> types();

        abstract EventQuery autoBuild();

        public EventQuery build() {
            return types(List.copyOf(types())).autoBuild();
        }
    }
}
