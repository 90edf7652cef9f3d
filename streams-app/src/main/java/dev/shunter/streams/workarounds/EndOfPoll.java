package dev.shunter.streams.workarounds;

import dev.shunter.host.ClockSteps;
import java.time.InstantSource;

/**
 * Tells a task that its thread has run out of input, so that to put a commit off would gain no batching. Kafka Streams does not show a processor where a poll's records end, so this counts them.
 */
public final class EndOfPoll {
    /** The most records in a poll. One that has as many has likely left more behind. */
    public static final int FULL = 250;

    private static final int FEW = 4;
    private static final InstantSource CLOCK = ClockSteps.steady();
    private static final ThreadLocal<EndOfPoll> OF_THREAD = ThreadLocal.withInitial(EndOfPoll::new);

    private int unprocessed;
    private long uncommitted;
    private boolean full;
    private long committedAt = CLOCK.millis();

    public static EndOfPoll ofThisThread() {
        return OF_THREAD.get();
    }

    void polled(int records) {
        unprocessed = records;
        full = records >= FULL;
        uncommitted += records;
    }

    void committed() {
        uncommitted = Math.max(0, unprocessed);
        committedAt = CLOCK.millis();
    }

    /** Call it once for each record. A wrong answer only moves a commit. */
    public void countRecord() {
        unprocessed--;
    }

    public boolean isReached() {
        return unprocessed <= 0 && !full;
    }

    public boolean followsFewRecords() {
        return uncommitted <= FEW;
    }

    public long millisSinceCommit() {
        return CLOCK.millis() - committedAt;
    }
}
