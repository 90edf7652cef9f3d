package dev.shunter.worker;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Why a run is to end early, and how long it has for that. It is thread-safe. */
final class Interruption {
    /** For a job that has none of its own, and is not to save its work. */
    static final Duration BRIEF_GRACE = Duration.ofSeconds(5);

    /** The first cause stays. Those with a word for the router let the job go on later. */
    enum Cause {
        CANCEL(null),
        /** The router no longer counts on this run, and another may be writing the job's files. */
        ABANDONED(null),
        WORKER_STOPPING(null),
        /** The job cannot do without the client that holds its input. */
        CLIENT_GONE(null),
        OUT_OF_MEMORY(null),
        TIME_UP(null),
        ORDER("requeue"),
        WORKER_LEAVING("drain"),
        WARNING("time_limit");

        final @Nullable String word;

        Cause(@Nullable String word) {
            this.word = word;
        }
    }

    final CompletableFuture<Cause> cause = new CompletableFuture<>();

    private final List<BooleanSupplier> deadlines = new CopyOnWriteArrayList<>();

    void begin(Cause why, Duration grace) {
        long end = System.nanoTime() + grace.toNanos();
        begin(why, () -> System.nanoTime() - end >= 0);
    }

    /** A later cause can only shorten the grace. */
    void begin(Cause why, BooleanSupplier graceIsOver) {
        deadlines.add(graceIsOver);
        cause.complete(why);
    }

    boolean graceIsOver() {
        return deadlines.stream().anyMatch(BooleanSupplier::getAsBoolean);
    }

    boolean hasSeveralCauses() {
        return deadlines.size() > 1;
    }
}
