package dev.shunter.scheduler.greedy;

import java.util.List;

/** Finds the cheapest machines of a small class, by a look at each and a quote from only the most promising. */
final class MachineScan {
    private static final double DONE = Double.POSITIVE_INFINITY;

    private final List<Lane> machines;
    private final double[] bounds;

    MachineScan(List<Lane> machines, int most) {
        this.machines = machines;
        this.bounds = new double[most];
    }

    void bid(Auction auction) {
        bidFirstTwoEmpty(auction);
        int next = 0;
        for (int slot = 0; slot < machines.size(); slot++) {
            Lane machine = machines.get(slot);
            bounds[slot] = machine.queue().isEmpty() ? DONE : auction.leastAddedBy(machine);
            next = bounds[slot] < bounds[next] ? slot : next;
        }
        while (bounds[next] != DONE && bounds[next] <= auction.slack()) {
            auction.quote(machines.get(next));
            bounds[next] = DONE;
            for (int slot = 0; slot < machines.size(); slot++) {
                next = bounds[slot] < bounds[next] ? slot : next;
            }
        }
    }

    /** Of the machines with an empty queue, the one that is free sooner is never dearer, and wins a tie. */
    private void bidFirstTwoEmpty(Auction auction) {
        Lane first = null;
        Lane second = null;
        long firstIn = Long.MAX_VALUE;
        long secondIn = Long.MAX_VALUE;
        for (int slot = 0; slot < machines.size() && secondIn > 0; slot++) {
            Lane machine = machines.get(slot);
            long freeIn = machine.queue().isEmpty() ? auction.rule.freeIn(machine, auction.now) : Long.MAX_VALUE;
            if (freeIn < firstIn) {
                second = first;
                secondIn = firstIn;
                first = machine;
                firstIn = freeIn;
            } else if (freeIn < secondIn) {
                second = machine;
                secondIn = freeIn;
            }
        }
        if (first != null && auction.consider(first) && second != null) {
            auction.consider(second);
        }
    }
}
