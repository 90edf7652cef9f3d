package dev.shunter.streams.workarounds;

/**
 * Tells a task that its thread has run out of input, with only a few records in its transaction. To wait out the commit
 * interval would then gain no batching. Kafka Streams does not show a processor where a poll's records end, so this counts them.
 */
public final class EndOfPoll {
    private static final int FEW = 4;
    private static final ThreadLocal<EndOfPoll> OF_THREAD = ThreadLocal.withInitial(EndOfPoll::new);

    private int unprocessed;
    private long uncommitted;

    public static EndOfPoll ofThisThread() {
        return OF_THREAD.get();
    }

    void polled(int records) {
        unprocessed = records;
        uncommitted += records;
    }

    void committed() {
        uncommitted = Math.max(0, unprocessed);
    }

    /** Call it once for each record. A wrong answer only moves a commit. */
    public boolean followsThisRecord() {
        return --unprocessed == 0 && uncommitted <= FEW;
    }
}
