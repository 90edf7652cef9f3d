package dev.shunter.streams.hosting;

import dev.shunter.scheduler.Pool;

/** How many scheduler steps a partition may still take before Kafka Streams gets its next chance to commit. */
final class WorkBudget {
    /** A transaction may hold two slices. On a cold and busy router, more would outlast a command's wait for its answer. */
    private static final int SLICE = 2000;

    /** More than a job needs, so that a steady stream never runs out. */
    private static final int STEPS_PER_INPUT = 8;

    /** For an input that finds many waiting before it. A whole poll of those still fits in a transaction. */
    private static final int STEPS_PER_LATE_INPUT = 256;

    private int steps = SLICE;

    void addForInput() {
        steps = Math.min(SLICE, steps + STEPS_PER_INPUT);
    }

    void addForLateInput() {
        steps = Math.min(SLICE, steps + STEPS_PER_LATE_INPUT);
    }

    void refill() {
        steps = SLICE;
    }

    boolean isSpent() {
        return steps == 0;
    }

    /** Charges work other than a pool's steps. Returns false if the budget is spent. */
    boolean takeStep() {
        if (isSpent()) {
            return false;
        }
        steps--;
        return true;
    }

    /** Steps a pool up to this time. Returns false if the budget ran out first. */
    boolean advance(Pool pool, long time) {
        for (; steps > 0; steps--) {
            if (!pool.step(time)) {
                return true;
            }
        }
        return false;
    }
}
