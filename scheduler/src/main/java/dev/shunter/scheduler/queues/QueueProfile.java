package dev.shunter.scheduler.queues;

/**
 * A queue's <em>burden</em> on a newcomer, sampled on a fixed grid.
 *
 * <p>Call an entry's time over its weight its <em>length</em>. The burden is the queue's part of the cost for each unit of
 * the newcomer's weight, {@code ahead + length * behind}, which comes to the sum of {@code min(time, weight * length)} over
 * the entries. As a function of the length it is concave, and so is the least of many queues' burdens. A straight
 * line between two samples is therefore a lower bound, for one queue or for thousands at once.
 */
final class QueueProfile {
    /** Lengths that double from a millisecond to a year, at a weight of 1. */
    static final int POINTS = 36;

    private static final int FIRST_EXPONENT = -10;

    /** Whole numbers, so that taking an entry out leaves no trace of it. */
    final long[] burdens = new long[POINTS];

    /** With a sign of -1, takes the entry out. */
    void count(Ranked entry, int sign) {
        double weighted = entry.weight * lengthAt(0);
        for (int point = 0; point < POINTS; point++, weighted *= 2) {
            burdens[point] += sign * Math.min(entry.time, (long) weighted);
        }
    }

    static double lengthAt(int point) {
        return Math.scalb(1.0, point + FIRST_EXPONENT);
    }

    /** The last point at or below this length, or -1. */
    static int pointBelow(double length) {
        return Math.max(-1, Math.min(POINTS - 1, Math.getExponent(length) - FIRST_EXPONENT));
    }
}
