package dev.shunter.streams.hosting;

import dev.shunter.streams.workarounds.PollShortener;
import java.time.Duration;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.jspecify.annotations.Nullable;

/**
 * A wall-clock punctuation that fires once, when it is needed. A periodic one would not do: each firing makes Kafka
 * Streams commit a transaction, even in an idle router.
 */
final class Alarm {
    static final long NEVER = Long.MAX_VALUE;

    private final ProcessingContext context;
    private final Runnable action;
    private @Nullable Cancellable schedule;
    private long time = NEVER;

    Alarm(ProcessingContext context, Runnable action) {
        this.context = context;
        this.action = action;
    }

    /** Makes it fire at this Unix time in milliseconds, unless it is set for sooner. */
    void setBy(long deadline) {
        if (deadline < time) {
            cancel();
            time = deadline;
            Duration delay = Duration.ofMillis(Math.max(1, deadline - context.currentSystemTimeMs()));
            schedule = context.schedule(delay, PunctuationType.WALL_CLOCK_TIME, now -> {
                cancel();
                action.run();
            });
            PollShortener.ofThisThread().wakeBy(this, deadline);
        }
    }

    void cancel() {
        time = NEVER;
        PollShortener.ofThisThread().clear(this);
        if (schedule != null) {
            schedule.cancel();
        }
    }
}
