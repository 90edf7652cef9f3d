package dev.shunter.scheduler.queues;

import java.util.Arrays;

/** Queues' {@link QueueProfile}s, each raised by a time of its own, under a tree of their pointwise minima. */
public final class BurdenTree {
    /** The queues that a search may still want. */
    public interface Search {
        /** No queue is wanted whose raised burden is above this. It may fall as queues are visited. */
        double limit();

        void visit(int slot);
    }

    /** One sample more than a profile: at length 0, where the burden is 0. */
    private static final int WIDTH = QueueProfile.POINTS + 1;

    private final int leaves;
    private final double[] least;

    private int point;
    private double share;

    public BurdenTree(int slots) {
        this.leaves = Integer.highestOneBit(2 * slots - 1);
        this.least = new double[2 * leaves * WIDTH];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
    }

    public void put(int slot, QueueProfile profile, long raise) {
        int at = (leaves + slot) * WIDTH;
        least[at] = (double) raise;
        for (int i = 1; i < WIDTH; i++) {
            least[at + i] = (double) raise + (double) profile.burdens[i - 1];
        }
        lift(leaves + slot);
    }

    public void remove(int slot) {
        int at = (leaves + slot) * WIDTH;
        if (least[at] != Double.POSITIVE_INFINITY) {
            Arrays.fill(least, at, at + WIDTH, Double.POSITIVE_INFINITY);
            lift(leaves + slot);
        }
    }

    private void lift(int leaf) {
        boolean changed = true;
        for (int node = leaf / 2; node >= 1 && changed; node /= 2) {
            changed = false;
            for (int i = 0, at = node * WIDTH, left = 2 * at; i < WIDTH; i++) {
                double a = least[left + i];
                double b = least[left + WIDTH + i];
                double value = a < b ? a : b;
                changed |= least[at + i] != value;
                least[at + i] = value;
            }
        }
    }

    /** Visits every queue that may be within the limit for a newcomer of this length, the most promising first. */
    public void search(double length, Search search) {
        int below = QueueProfile.pointBelow(length);
        point = below + 1;
        double from = below < 0 ? 0 : QueueProfile.lengthAt(below);
        share = point == WIDTH - 1 ? 0 : (length - from) / (QueueProfile.lengthAt(below + 1) - from);
        descend(1, bound(1), search);
    }

    private void descend(int node, double bound, Search search) {
        if (bound == Double.POSITIVE_INFINITY || bound > search.limit()) {
            return;
        }
        if (node >= leaves) {
            search.visit(node - leaves);
            return;
        }
        double left = bound(2 * node);
        double right = bound(2 * node + 1);
        descend(left <= right ? 2 * node : 2 * node + 1, Math.min(left, right), search);
        descend(left <= right ? 2 * node + 1 : 2 * node, Math.max(left, right), search);
    }

    private double bound(int node) {
        double low = least[node * WIDTH + point];
        return share == 0 || low == Double.POSITIVE_INFINITY
                ? low
                : low + share * (least[node * WIDTH + point + 1] - low);
    }
}
