package dev.shunter.scheduler.greedy;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.queues.BurdenTree;
import dev.shunter.scheduler.queues.MinTree;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the cheapest machines of a large class without quoting them all. It only ever rules out machines that cannot be
 * among the best two, so it never changes a decision and need not be stored.
 *
 * <p>Machines with an empty queue are ordered exactly, by when they are free. The others are searched by a lower bound
 * on their cost. Under {@code adaptive}, the time left of a job that overruns grows instead of shrinking, so such
 * machines move to a second pair of trees, when a search first meets them.
 */
final class MachineIndex implements BurdenTree.Search {
    private final List<Lane> machines;
    private final Rule rule;
    /** Whether the cost counts the time left of a machine's job. */
    private final boolean countsRemaining;

    private final SplitCache cache;
    private final BitSet stale = new BitSet();
    private final BitSet overrunning = new BitSet();
    private final MinTree empty;
    private final MinTree emptyOverrunning;
    private final BurdenTree queued;
    private @Nullable BurdenTree queuedOverrunning;

    private @Nullable Auction auction;
    private long now;
    private int visits;
    /** What the searched tree's values exceed the cost's terms by. */
    private double offset;

    MachineIndex(List<Lane> machines, Rule rule, boolean countsRemaining) {
        this.machines = machines;
        this.rule = rule;
        this.countsRemaining = countsRemaining;
        this.cache = new SplitCache(machines);
        this.empty = new MinTree(machines.size());
        this.emptyOverrunning = new MinTree(machines.size());
        this.queued = new BurdenTree(machines.size());
        stale.set(0, machines.size());
    }

    void changed(int slot) {
        cache.changed(slot);
        stale.set(slot);
    }

    void bid(Auction into) {
        Terms terms = into.terms();
        if (cache.bid(into)) {
            return;
        }
        double length = terms.length();
        visits = 0;
        auction = into;
        now = into.now;
        for (int slot = stale.nextSetBit(0); slot >= 0; slot = stale.nextSetBit(slot + 1)) {
            file(slot);
        }
        stale.clear();
        bidFirstTwo(empty, now);
        bidFirstTwo(emptyOverrunning, Long.MIN_VALUE);
        offset = countsRemaining ? (double) now : 0;
        queued.search(length, this);
        if (queuedOverrunning != null) {
            offset = (double) -now;
            queuedOverrunning.search(length, this);
        }
        if (visits > 8 + machines.size() / 16) {
            cache.wanted(terms);
        }
    }

    private void bidFirstTwo(MinTree tree, long floor) {
        int first = firstRightlyFiled(tree, floor);
        if (first >= 0 && requireNonNull(auction).consider(machines.get(first))) {
            long key = tree.get(first);
            tree.set(first, MinTree.ABSENT);
            int second = firstRightlyFiled(tree, floor);
            tree.set(first, key);
            if (second >= 0) {
                requireNonNull(auction).consider(machines.get(second));
            }
        }
    }

    private int firstRightlyFiled(MinTree tree, long floor) {
        int slot = tree.first(floor);
        while (slot >= 0 && isMisfiled(slot)) {
            file(slot);
            slot = tree.first(floor);
        }
        return slot;
    }

    @Override
    public double limit() {
        return requireNonNull(auction).slack() + offset + Math.abs(offset) * Auction.MARGIN;
    }

    @Override
    public void visit(int slot) {
        visits++;
        requireNonNull(auction).consider(machines.get(slot));
        if (isMisfiled(slot)) {
            // For the next search: this one would meet it twice.
            stale.set(slot);
        }
    }

    private boolean isMisfiled(int slot) {
        return !overrunning.get(slot) && rule.isOverrunning(machines.get(slot), now);
    }

    private void file(int slot) {
        Lane machine = machines.get(slot);
        boolean late = rule.isOverrunning(machine, now);
        boolean isEmpty = machine.queue().isEmpty();
        long key = late ? -machine.busySince() : machine.freeAt();
        overrunning.set(slot, late);
        empty.set(slot, isEmpty && !late ? key : MinTree.ABSENT);
        emptyOverrunning.set(slot, isEmpty && late ? key : MinTree.ABSENT);
        if (isEmpty || late) {
            queued.remove(slot);
        } else {
            queued.put(slot, machine.queue().profile(), countsRemaining ? key : 0);
        }
        if (!isEmpty && late) {
            queuedOverrunning = queuedOverrunning != null ? queuedOverrunning : new BurdenTree(machines.size());
            queuedOverrunning.put(slot, machine.queue().profile(), key);
        } else if (queuedOverrunning != null) {
            queuedOverrunning.remove(slot);
        }
    }
}
