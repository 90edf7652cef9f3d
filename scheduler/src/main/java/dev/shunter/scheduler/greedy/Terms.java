package dev.shunter.scheduler.greedy;

import dev.shunter.scheduler.ReleaseFactor;

/**
 * The part of a job's cost that all machines of one class share. {@link Cost} explains the delay and the premium.
 *
 * @param time its expected time on that class
 * @param worstCase r_ij where the cost allows r_ij / c for the job in process, and otherwise 0
 */
public record Terms(long weight, long time, long delay, long premium, long worstCase, ReleaseFactor c) {
    /** Whether the cost uses the time that the job in process has left, and not its worst case. */
    boolean countsRemaining() {
        return worstCase == 0;
    }

    double worstCaseOverC() {
        return worstCase * ((double) c.denominator() / c.numerator());
    }

    /** The job's {@linkplain QueueProfile length} on this class. */
    double length() {
        return (double) time / weight;
    }

    double sharedTime() {
        return (double) (delay + time + premium) + worstCaseOverC();
    }
}
