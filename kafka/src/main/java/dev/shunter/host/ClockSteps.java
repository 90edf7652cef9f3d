package dev.shunter.host;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * Notices when the wall clock steps back. Kafka's clients time their waits by it, so after a step they neither
 * end a wait nor reconnect until the clock has caught up. Their owners listen here, and replace them.
 */
public final class ClockSteps {
    private static final long LOOK_MILLIS = 1000;
    private static final long LEAST_STEP_MILLIS = 1000;
    private static final Set<Consumer<Duration>> LISTENERS = ConcurrentHashMap.newKeySet();

    static {
        start(ClockSteps::watch);
    }

    private ClockSteps() {}

    /** The listener is told the size of each step, on another thread. Returns what ends that. */
    public static Runnable listen(Consumer<Duration> listener) {
        LISTENERS.add(listener);
        return () -> LISTENERS.remove(listener);
    }

    /** For measuring spans. It never steps, and its origin means nothing. */
    public static InstantSource steady() {
        return () -> Instant.ofEpochSecond(0, System.nanoTime());
    }

    private static void start(Runnable task) {
        Thread thread = new Thread(task, "clock-steps");
        thread.setDaemon(true);
        thread.start();
    }

    private static void watch() {
        long lead = Long.MIN_VALUE;
        while (true) {
            long before = System.nanoTime() / 1_000_000;
            long wall = System.currentTimeMillis();
            long after = System.nanoTime() / 1_000_000;
            // Each bound errs against a step, so that a pause between these readings is not taken for one.
            if (wall - before + LEAST_STEP_MILLIS < lead) {
                Duration step = Duration.ofMillis(lead - (wall - before));
                // Each on a thread of its own, so that one which fails or blocks costs the others nothing.
                LISTENERS.forEach(listener -> start(() -> listener.accept(step)));
            }
            lead = wall - after;
            LockSupport.parkNanos(LOOK_MILLIS * 1_000_000);
        }
    }
}
