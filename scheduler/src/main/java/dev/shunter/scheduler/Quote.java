package dev.shunter.scheduler;

import static java.util.Objects.requireNonNull;

import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * The cost of one job on one machine: equation (1) of the corrigendum, less w_j r_j. It is mutable so that a decision
 * allocates nothing for the machines that lose.
 */
final class Quote {
    /** Far above the rounding error of {@link #total}, a sum of a few positive terms. */
    private static final double TOLERANCE = 1e-13;

    private final ReleaseFactor c;
    private final double inverseC;

    @Nullable
    Machine machine;

    long weight;
    long expectedTime;
    /** r_ij - r_j. */
    long delay;
    /** r_ij where the cost allows r_ij / c for the job in process, and otherwise 0. */
    long worstCase;

    /** What the job in process has left, which settles equal costs. */
    long freeIn;

    long premium;
    long ahead;
    long behind;

    Quote(ReleaseFactor c) {
        this.c = c;
        this.inverseC = (double) c.denominator() / c.numerator();
    }

    /** Takes over the terms that do not depend on the machine. The queue's are still to be filled in. */
    void start(Quote terms, Machine on, long timeLeft) {
        machine = on;
        weight = terms.weight;
        expectedTime = terms.expectedTime;
        delay = terms.delay;
        worstCase = terms.worstCase;
        premium = terms.premium;
        freeIn = timeLeft;
    }

    /** Whether the cost uses the time that the job in process has left, and not its worst case. */
    boolean countsRemaining() {
        return worstCase == 0;
    }

    /** The job's {@linkplain QueueProfile length} on this class. */
    double length() {
        return (double) expectedTime / weight;
    }

    double sharedTime() {
        return (double) (delay + expectedTime + premium) + worstCase * inverseC;
    }

    /** In millionths of a weight times microseconds. */
    double total() {
        return weight * ((double) wholeTime() + worstCase * inverseC) + (double) expectedTime * behind;
    }

    /** Whether this machine is to be preferred: it is cheaper, or else free sooner, or else it joined first. */
    boolean beats(Quote other) {
        int byCost = compareCost(other);
        if (byCost != 0) {
            return byCost < 0;
        }
        return freeIn != other.freeIn
                ? freeIn < other.freeIn
                : requireNonNull(machine).number < requireNonNull(other.machine).number;
    }

    /** Exact. Doubles settle all but near ties, and only those across classes need big integers. */
    int compareCost(Quote other) {
        double mine = total();
        double theirs = other.total();
        if (Math.abs(mine - theirs) > TOLERANCE * mine) {
            return Double.compare(mine, theirs);
        }
        if (worstCase == other.worstCase) {
            return Ratios.compareSums(
                    weight, wholeTime() - other.wholeTime(), expectedTime, behind, other.expectedTime, other.behind);
        }
        return scaledTotal().compareTo(other.scaledTotal());
    }

    Cost toCost() {
        long blocking = countsRemaining() ? freeIn : Math.round(worstCase * inverseC);
        return new Cost(
                requireNonNull(machine).name, delay, blocking, expectedTime, premium, ahead, behind, total() / 1e12);
    }

    private long wholeTime() {
        return delay + (countsRemaining() ? freeIn : 0) + expectedTime + premium + ahead;
    }

    /** The total times c's numerator, which is a whole number. */
    private BigInteger scaledTotal() {
        BigInteger time = product(wholeTime(), c.numerator()).add(product(worstCase, c.denominator()));
        BigInteger others = product(expectedTime, behind).multiply(BigInteger.valueOf(c.numerator()));
        return time.multiply(BigInteger.valueOf(weight)).add(others);
    }

    private static BigInteger product(long a, long b) {
        return BigInteger.valueOf(a).multiply(BigInteger.valueOf(b));
    }
}
