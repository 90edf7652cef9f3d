package dev.shunter.kafka;

import java.time.Instant;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The time on the cluster, in Unix milliseconds. It is this computer's own, until that is shown to be far off. It is thread-safe. */
public final class ClusterClock {
    /** Less than this is within what a slow answer can explain. */
    private static final long TOLERANCE_MILLIS = 30_000;

    private record Reading(long millis, long atNanos) {}

    private volatile @Nullable Reading reading;
    private final AtomicBoolean noted = new AtomicBoolean();

    public long millis() {
        Reading last = reading;
        return last == null ? System.currentTimeMillis() : last.millis + (System.nanoTime() - last.atNanos) / 1_000_000;
    }

    public Instant instant() {
        return Instant.ofEpochMilli(millis());
    }

    /** Takes what the cluster's clock has just read. */
    public void observe(long millis) {
        if (Math.abs(millis - millis()) > TOLERANCE_MILLIS) {
            reading = new Reading(millis, System.nanoTime());
        }
    }

    /** What a person should be told of a large difference, once. Otherwise null. */
    public @Nullable String takeNote() {
        long ahead = System.currentTimeMillis() - millis();
        if (Math.abs(ahead) <= 2 * TOLERANCE_MILLIS || noted.getAndSet(true)) {
            return null;
        }
        return String.format(
                Locale.ROOT,
                "this computer's clock is about %,d minutes %s the cluster's; going by the cluster's",
                Math.round(Math.abs(ahead) / 60e3),
                ahead > 0 ? "ahead of" : "behind");
    }
}
