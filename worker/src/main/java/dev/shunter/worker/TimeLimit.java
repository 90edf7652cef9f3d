package dev.shunter.worker;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** How long one run may take, which can change as it runs. It is thread-safe. */
final class TimeLimit {
    private @Nullable Long micros;
    private CompletableFuture<Boolean> alarm = new CompletableFuture<>();

    TimeLimit(@Nullable Long micros) {
        this.micros = micros;
    }

    /** Null for none. */
    synchronized void set(@Nullable Long limit) {
        micros = limit;
        alarm.complete(false);
    }

    synchronized boolean isSet() {
        return micros != null;
    }

    /** Gives true once the time is nearly up for a run that started at this {@link System#nanoTime}, or false if the limit changes first. A warning comes no sooner than half way. */
    synchronized CompletableFuture<Boolean> alarm(long startedAt, Duration warning) {
        alarm = new CompletableFuture<>();
        return micros == null
                ? alarm
                : alarm.completeOnTimeout(
                        true,
                        Math.max(micros / 2, micros - warning.toNanos() / 1000)
                                - (System.nanoTime() - startedAt) / 1000,
                        TimeUnit.MICROSECONDS);
    }

    synchronized boolean isUp(long startedAt) {
        return micros != null && (System.nanoTime() - startedAt) / 1000 >= micros;
    }
}
