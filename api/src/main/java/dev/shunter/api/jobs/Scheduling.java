package dev.shunter.api.jobs;

import com.google.auto.value.AutoBuilder;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the scheduler goes by. Times count to the microsecond, and weights to the millionth.
 *
 * @param weight how much each second of its delay counts. Default: 1
 * @param time its expected time on any class that has none of its own. With no time at all, the pool learns one
 * @param timesByClass without a {@link #time}, only these classes can run it
 * @param scv the squared coefficient of variation of its run time, if known
 * @param kind jobs of one kind take like times for their size
 * @param size its amount of work, in any unit that its kind keeps to. Default: 1
 * @param retries how often to try again if it fails or times out
 * @param timeLimit the longest that one run may take
 * @param maxLostWorkers it fails once this many workers have been lost while it ran. Default: 5
 * @param after the jobs and arrays that must succeed first. If one does not, this job is cancelled
 * @param afterAny those that must end first, in any way
 * @param afterFailure those that must end first without success, as an array does if one of its jobs has. If one
 *     succeeds, this job is cancelled
 * @param afterStart the jobs that must have started first, or have been cancelled
 * @param afterTask for an array: the arrays whose job of the same number must succeed first
 * @param singleton whether it waits until no job of its owner and its label {@code name} runs, and none that came before it is unfinished
 * @param throttle for an array: the most of its jobs that may run at once, or 0
 * @param hold whether it waits until it is released
 * @param begin it starts no sooner
 * @param resumable whether it saves its work when it is stopped, so that it may be stopped for a shorter job or
 *     moved to a faster class
 * @param notifyOf when its owner is to be told: any of {@code begin}, {@code end} and {@code fail}. An array is told of as a whole
 * @param notifyTo an address for that. Default: the site's program chooses
 */
public record Scheduling(
        double weight,
        @Nullable Duration time,
        Map<String, Duration> timesByClass,
        double scv,
        @Nullable String kind,
        double size,
        @Nullable String owner,
        int retries,
        @Nullable Duration timeLimit,
        int maxLostWorkers,
        List<String> after,
        List<String> afterAny,
        List<String> afterFailure,
        List<String> afterStart,
        List<String> afterTask,
        boolean singleton,
        int throttle,
        boolean hold,
        @Nullable Instant begin,
        boolean resumable,
        List<String> notifyOf,
        @Nullable String notifyTo) {
    public Scheduling {
        notifyOf = List.copyOf(notifyOf);
        timesByClass = Collections.unmodifiableMap(new LinkedHashMap<>(timesByClass));
        after = List.copyOf(after);
        afterAny = List.copyOf(afterAny);
        afterFailure = List.copyOf(afterFailure);
        afterStart = List.copyOf(afterStart);
        afterTask = List.copyOf(afterTask);
    }

    public Builder toBuilder() {
        return new AutoBuilder_Scheduling_Builder(this);
    }

    public static Builder builder() {
        return new AutoBuilder_Scheduling_Builder()
                .weight(1)
                .timesByClass(Map.of())
                .scv(0)
                .size(1)
                .retries(0)
                .maxLostWorkers(5)
                .after(List.of())
                .afterAny(List.of())
                .afterFailure(List.of())
                .afterStart(List.of())
                .afterTask(List.of())
                .singleton(false)
                .throttle(0)
                .hold(false)
                .resumable(false)
                .notifyOf(List.of());
    }

    /** Starts from the defaults. */
    @AutoBuilder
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

        public abstract Builder afterStart(List<String> afterStart);

        public abstract Builder afterTask(List<String> afterTask);

        public abstract Builder singleton(boolean singleton);

        public abstract Builder throttle(int throttle);

        public abstract Builder hold(boolean hold);

        public abstract Builder resumable(boolean resumable);

        public abstract Builder begin(@Nullable Instant begin);

        public abstract Builder notifyOf(List<String> events);

        public abstract Builder notifyTo(@Nullable String address);

        public abstract Scheduling build();
    }
}
