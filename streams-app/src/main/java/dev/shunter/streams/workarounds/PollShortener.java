package dev.shunter.streams.workarounds;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/**
 * How long a stream thread may wait for input. Kafka Streams commits, fires timers and takes up restored tasks only
 * between polls, so one fixed {@code poll.ms} either delays events or keeps an idle router busy. This cuts a poll short
 * just when one of those is near.
 */
public final class PollShortener {
    private static final long BRIEF_MILLIS = 2;

    /** A thread's tasks, producer and consumer are made apart, and have nothing else in common. */
    private static final ThreadLocal<PollShortener> OF_THREAD = ThreadLocal.withInitial(PollShortener::new);

    private final Map<Object, Long> deadlines = new HashMap<>();
    private boolean uncommitted;

    public static PollShortener ofThisThread() {
        return OF_THREAD.get();
    }

    void setUncommitted(boolean transactionIsOpen) {
        uncommitted = transactionIsOpen;
    }

    /** The deadline is in Unix milliseconds, and holds until its owner sets another or clears it. */
    public void wakeBy(Object owner, long deadline) {
        deadlines.put(owner, deadline);
    }

    public void clear(Object owner) {
        deadlines.remove(owner);
    }

    Duration shorten(Duration timeout, boolean restoring, long now) {
        long millis = uncommitted || restoring ? 0 : Long.MAX_VALUE;
        for (long deadline : deadlines.values()) {
            millis = Math.min(millis, deadline - now);
        }
        return Duration.ofMillis(Math.min(timeout.toMillis(), Math.max(BRIEF_MILLIS, millis)));
    }
}
