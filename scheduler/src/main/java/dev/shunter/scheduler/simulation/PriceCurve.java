package dev.shunter.scheduler.simulation;

import java.util.Arrays;

/** What a second of one class's machine time costs, constant between breakpoints and 0 after the last. */
final class PriceCurve {
    /** For each stretch between two breakpoints, and then the 0. */
    final double[] prices;

    private final double[] breaks;
    private final double[] integral;
    // The jobs' demand in each stretch: the seconds of those that begin or end in it, and the change in their number.
    private final double[] partial;
    private final double[] change;

    /** Where the last call of {@link #cheapest} found it best to start. */
    double bestStart;

    PriceCurve(double[] breaks) {
        this.breaks = breaks;
        this.prices = new double[breaks.length];
        this.integral = new double[breaks.length];
        this.partial = new double[breaks.length];
        this.change = new double[breaks.length + 1];
    }

    /** Takes in new prices and forgets the demand. Returns what one machine earns at them. */
    double reset() {
        for (int i = 1; i < breaks.length; i++) {
            integral[i] = integral[i - 1] + prices[i - 1] * (breaks[i] - breaks[i - 1]);
        }
        Arrays.fill(partial, 0);
        Arrays.fill(change, 0);
        return integral[breaks.length - 1];
    }

    /**
     * The least that a job pays in weighted flow time and price together, over all its starts, or {@code toBeat} if
     * that is less. The sum is linear in the start until either end of the run meets a breakpoint.
     */
    double cheapest(double release, int firstStretch, double weight, double time, double toBeat) {
        int last = breaks.length - 1;
        int head = firstStretch;
        int tail = stretchOf(release + time, head);
        double start = release;
        double best = toBeat;
        while (weight * (start - release + time) < best) {
            double price = head == tail
                    ? prices[head] * time
                    : integral[tail]
                            - integral[head + 1]
                            + prices[head] * (breaks[head + 1] - start)
                            + prices[tail] * (start + time - breaks[tail]);
            double cost = weight * (start - release + time) + price;
            if (cost < best) {
                best = cost;
                bestStart = start;
            }
            if (head == last) {
                break;
            }
            if (tail < last && (head == tail || breaks[tail + 1] - time <= breaks[head + 1])) {
                start = Math.max(start, breaks[++tail] - time);
            } else {
                start = breaks[++head];
            }
        }
        return best;
    }

    void addDemand(double start, double time, double slots, int notBefore) {
        int head = stretchOf(start, notBefore);
        int tail = stretchOf(start + time, head);
        partial[head] -= slots * (start - breaks[head]);
        partial[tail] += slots * (start + time - breaks[tail]);
        change[head] += slots;
        change[tail] -= slots;
    }

    /** The mean number of machines that the jobs want in each stretch. */
    double[] demand() {
        double[] demand = new double[breaks.length - 1];
        double jobs = 0;
        for (int i = 0; i < demand.length; i++) {
            jobs += change[i];
            demand[i] = jobs + partial[i] / (breaks[i + 1] - breaks[i]);
        }
        return demand;
    }

    int stretchOf(double time, int notBefore) {
        if (notBefore == breaks.length - 1 || time < breaks[notBefore + 1]) {
            return notBefore;
        }
        int found = Arrays.binarySearch(breaks, notBefore, breaks.length, time);
        return found >= 0 ? found : -found - 2;
    }
}
