package dev.shunter.scheduler.greedy;

import dev.shunter.scheduler.queues.Split;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Each machine's {@code ahead} and {@code behind} for the jobs of a few recurring sizes.
 *
 * <p>Users give round estimates, so thousands of queues can hold much the same jobs. Their costs then lie too close for
 * a {@link BurdenTree} to tell apart, and it is quicker to keep the sums and renew those whose queues have changed.
 */
final class SplitCache {
    private static final int SIZES = 48;

    private record Size(long weight, long time) {}

    private static final class Sums {
        final BitSet stale = new BitSet();
        final long[] ahead;
        final long[] behind;

        Sums(int machines) {
            ahead = new long[machines];
            behind = new long[machines];
            stale.set(0, machines);
        }
    }

    private final List<Lane> machines;
    /** Least recently used first. */
    private final Map<Size, Sums> kept = new LinkedHashMap<>(16, 0.75f, true);

    private final Set<Size> seenOnce = new HashSet<>();

    SplitCache(List<Lane> machines) {
        this.machines = machines;
    }

    void changed(int slot) {
        if (!kept.isEmpty()) {
            kept.values().forEach(sums -> sums.stale.set(slot));
        }
    }

    /** The bounds did little for a job of this size. If that has happened before, its sums are kept from now on. */
    void wanted(Terms terms) {
        Size size = new Size(terms.weight(), terms.time());
        if (seenOnce.remove(size)) {
            kept.put(size, new Sums(machines.size()));
            if (kept.size() > SIZES) {
                kept.remove(kept.keySet().iterator().next());
            }
        } else {
            if (seenOnce.size() == SIZES) {
                seenOnce.clear();
            }
            seenOnce.add(size);
        }
    }

    /** Enters all the machines, or returns false if no sums are kept for this size. */
    boolean bid(Auction auction) {
        Terms terms = auction.terms();
        Sums sums = kept.isEmpty() ? null : kept.get(new Size(terms.weight(), terms.time()));
        if (sums == null) {
            return false;
        }
        for (int slot = sums.stale.nextSetBit(0); slot >= 0; slot = sums.stale.nextSetBit(slot + 1)) {
            Split split = auction.rule.split(machines.get(slot), terms);
            sums.ahead[slot] = split.ahead();
            sums.behind[slot] = split.behind();
        }
        sums.stale.clear();
        double length = terms.length();
        for (int slot = 0; slot < sums.ahead.length; slot++) {
            double burden = sums.ahead[slot] + length * sums.behind[slot];
            if (burden <= auction.slack()) {
                auction.consider(machines.get(slot), burden, sums.ahead[slot], sums.behind[slot]);
            }
        }
        return true;
    }
}
