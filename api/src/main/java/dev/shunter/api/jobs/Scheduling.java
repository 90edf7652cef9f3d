package dev.shunter.api.jobs;

import com.google.auto.value.AutoValue;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the scheduler goes by. Times count to the microsecond, and weights to the millionth. */
@AutoValue
public abstract class Scheduling {
    Scheduling() {}

    /** How much each second of its delay counts. Default: 1. */
    public abstract double weight();

    /** Its expected time on any class that has none of its own. With no time at all, the pool learns one. */
    public abstract @Nullable Duration time();

    /** Without a {@link #time}, only these classes can run it. */
    public abstract Map<String, Duration> timesByClass();

    /** The squared coefficient of variation of its run time, if known. */
    public abstract double scv();

    /** Jobs of one kind take like times for their size. */
    public abstract @Nullable String kind();

    /** Its amount of work, in any unit that its kind keeps to. Default: 1. */
    public abstract double size();

    public abstract @Nullable String owner();

    /** How often to try again if it fails or times out. */
    public abstract int retries();

    /** The longest that one run may take. */
    public abstract @Nullable Duration timeLimit();

    /** It fails once this many workers have been lost while it ran. Default: 5. */
    public abstract int maxLostWorkers();

    /** The jobs and arrays that must succeed first. If one does not, this job is cancelled. */
    public abstract List<String> after();

    /** Those that must end first, in any way. */
    public abstract List<String> afterAny();

    /** Those that must end first without success, as an array does if one of its jobs has. If one succeeds, this job is cancelled. */
    public abstract List<String> afterFailure();

    /** For an array: the most of its jobs that may run at once, or 0. */
    public abstract int throttle();

    /** Whether it waits until it is released. */
    public abstract boolean hold();

    /** It starts no sooner. */
    public abstract @Nullable Instant begin();

    /** Whether it saves its work when it is stopped, so that it may be stopped for a shorter job or moved to a faster class. */
    public abstract boolean resumable();

    public abstract Builder toBuilder();

    public static Builder builder() {
        return new AutoValue_Scheduling.Builder()
                .weight(1)
                .timesByClass(Map.of())
                .scv(0)
                .size(1)
                .retries(0)
                .maxLostWorkers(5)
                .after(List.of())
                .afterAny(List.of())
                .afterFailure(List.of())
                .throttle(0)
                .hold(false)
                .resumable(false);
    }

    /** Starts from the defaults. */
    @AutoValue.Builder
    public abstract static class Builder {
        public abstract Builder weight(double weight);

        public abstract Builder time(@Nullable Duration time);

        public abstract Builder timesByClass(Map<String, Duration> timesByClass);

        public abstract Builder scv(double scv);

        public abstract Builder kind(@Nullable String kind);

        public abstract Builder size(double size);

        public abstract Builder owner(@Nullable String owner);

        public abstract Builder retries(int retries);

        public abstract Builder timeLimit(@Nullable Duration timeLimit);

        public abstract Builder maxLostWorkers(int maxLostWorkers);

        public abstract Builder after(List<String> after);

        public abstract Builder afterAny(List<String> afterAny);

        public abstract Builder afterFailure(List<String> afterFailure);

        public abstract Builder throttle(int throttle);

        public abstract Builder hold(boolean hold);

        public abstract Builder resumable(boolean resumable);

        public abstract Builder begin(@Nullable Instant begin);

        abstract Map<String, Duration> timesByClass();

        abstract List<String> after();

        abstract List<String> afterAny();

        abstract List<String> afterFailure();

        abstract Scheduling autoBuild();

        public Scheduling build() {
            return timesByClass(Collections.unmodifiableMap(new LinkedHashMap<>(timesByClass())))
                    .after(List.copyOf(after()))
                    .afterAny(List.copyOf(afterAny()))
                    .afterFailure(List.copyOf(afterFailure()))
                    .autoBuild();
        }
    }
}
