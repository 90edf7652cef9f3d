package dev.shunter.worker;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.LongUnaryOperator;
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

    /** Gives true at some time into a run that started at this {@link System#nanoTime}, or false if the limit changes first.
     *
     * @param due gives that time from the limit, in microseconds
     */
    synchronized CompletableFuture<Boolean> alarm(long startedAt, LongUnaryOperator due) {
        alarm = new CompletableFuture<>();
        return micros == null
                ? alarm
                : alarm.completeOnTimeout(
                        true, due.applyAsLong(micros) - (System.nanoTime() - startedAt) / 1000, TimeUnit.MICROSECONDS);
    }

    synchronized boolean isUp(long startedAt) {
        return micros != null && (System.nanoTime() - startedAt) / 1000 >= micros;
    }
}
