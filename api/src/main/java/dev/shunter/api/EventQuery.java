package dev.shunter.api;

import com.google.auto.value.AutoBuilder;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which events to watch. What is null or empty lets any pass.
 *
 * @param job a job or an array
 * @param types see {@link Event#type}
 * @param fromBeginning whether to begin with the oldest that are kept. Default: from now
 * @param since where to begin instead, by the router's clock
 * @param follow whether to go on until the listener has enough, as by default. If not, it gives all that are kept,
 *     and returns
 */
public record EventQuery(
        @Nullable String pool,
        @Nullable String machine,
        @Nullable String job,
        List<String> types,
        boolean fromBeginning,
        @Nullable Instant since,
        boolean follow) {
    public EventQuery {
        types = List.copyOf(types);
    }

    public Builder toBuilder() {
        return new AutoBuilder_EventQuery_Builder(this);
    }

    public static Builder builder() {
        return new AutoBuilder_EventQuery_Builder()
                .types(List.of())
                .fromBeginning(false)
                .follow(true);
    }

    /** Starts from the defaults. */
    @AutoBuilder
    public abstract static class Builder {
        public abstract Builder pool(@Nullable String pool);

        public abstract Builder machine(@Nullable String machine);

        public abstract Builder job(@Nullable String job);

        public abstract Builder types(List<String> types);

        public abstract Builder fromBeginning(boolean fromBeginning);

        public abstract Builder since(@Nullable Instant since);

        public abstract Builder follow(boolean follow);

        public abstract EventQuery build();
    }
}
