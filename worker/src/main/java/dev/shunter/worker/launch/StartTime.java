package dev.shunter.worker.launch;

/** The router's clock for one run, counted from its start event, by which readers look for the run's output. It is thread-safe. */
public final class StartTime {
    private volatile long offset;
    private volatile boolean known;

    /** @param timestamp of the order to run it, which is its start event unless it was handed ahead */
    public StartTime(long timestamp, boolean known) {
        this.offset = timestamp - ticks();
        this.known = known;
    }

    /** Its start event has come, with this timestamp. */
    public void set(long timestamp) {
        offset = timestamp - ticks();
        known = true;
    }

    /** Its start event will not be seen, so the order must do. */
    public void settle() {
        known = true;
    }

    public boolean isKnown() {
        return known;
    }

    /** In Unix milliseconds. */
    public long now() {
        return offset + ticks();
    }

    private static long ticks() {
        return System.nanoTime() / 1_000_000;
    }
}
