package dev.shunter.scheduler.greedy;

import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.queues.Split;
import java.math.BigInteger;

/**
 * The cost of one job on one machine, with what it takes to compare two of them exactly.
 *
 * @param freeIn what the job in process has left, which settles equal costs
 * @param total as {@link Rule#cost} gives it
 */
public record Quote(Lane lane, Terms terms, long freeIn, Split waiting, double total) {
    /** Far above the rounding error of a total, which is a sum of a few positive terms. */
    private static final double TOLERANCE = 1e-13;

    /** Whether this machine is to be preferred: it is cheaper, or else free sooner, or else it joined first. */
    boolean beats(Quote other) {
        int byCost = compareCost(other);
        if (byCost != 0) {
            return byCost < 0;
        }
        return freeIn != other.freeIn
                ? freeIn < other.freeIn
                : lane.machine().number() < other.lane.machine().number();
    }

    /** Exact. Doubles settle all but near ties, and only those across classes need big integers. */
    public int compareCost(Quote other) {
        if (Math.abs(total - other.total) > TOLERANCE * total) {
            return Double.compare(total, other.total);
        }
        if (terms.worstCase() == other.terms.worstCase()) {
            return compareSums(
                    terms.weight(),
                    wholeTime() - other.wholeTime(),
                    terms.time(),
                    waiting.behind(),
                    other.terms.time(),
                    other.waiting.behind());
        }
        return scaledTotal().compareTo(other.scaledTotal());
    }

    public Cost toCost() {
        return new Cost(
                lane.machine().name(),
                terms.delay(),
                terms.countsRemaining() ? freeIn : Math.round(terms.worstCaseOverC()),
                terms.time(),
                terms.premium(),
                waiting.ahead(),
                waiting.behind(),
                total / 1e12);
    }

    private long wholeTime() {
        return terms.delay()
                + (terms.countsRemaining() ? freeIn : 0)
                + terms.time()
                + terms.premium()
                + waiting.ahead();
    }

    /** The total times c's numerator, which is a whole number. */
    private BigInteger scaledTotal() {
        ReleaseFactor c = terms.c();
        BigInteger time = product(wholeTime(), c.numerator()).add(product(terms.worstCase(), c.denominator()));
        BigInteger others = product(terms.time(), waiting.behind()).multiply(BigInteger.valueOf(c.numerator()));
        return time.multiply(BigInteger.valueOf(terms.weight())).add(others);
    }

    private static BigInteger product(long a, long b) {
        return BigInteger.valueOf(a).multiply(BigInteger.valueOf(b));
    }

    /** Compares {@code a * b + c * d} with {@code e * f}, in 128 bits. */
    private static int compareSums(long a, long b, long c, long d, long e, long f) {
        long low = a * b + c * d;
        long carry = Long.compareUnsigned(low, a * b) < 0 ? 1 : 0;
        int high = Long.compare(Math.multiplyHigh(a, b) + Math.multiplyHigh(c, d) + carry, Math.multiplyHigh(e, f));
        return high != 0 ? high : Long.compareUnsigned(low, e * f);
    }
}
