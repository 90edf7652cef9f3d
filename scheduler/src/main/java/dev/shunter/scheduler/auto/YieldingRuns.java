package dev.shunter.scheduler.auto;

import dev.shunter.scheduler.engine.Orders;
import dev.shunter.scheduler.queues.Agenda;
import dev.shunter.scheduler.queues.IndexedHeap;
import dev.shunter.scheduler.queues.LengthHistogram;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** One class's runs that can be stopped, the longest first. What it answers follows from the runs and the time alone. */
final class YieldingRuns {
    /** A run yields to a job whose rank is over this many times its own. */
    static final double RANK_GAP = 2;

    /** No run is stopped that has less left than this many times the cost. */
    private static final int LEAST_REST = 4;

    /** The runs that would yield to some job. */
    record Sums(long width, long weight) {
        static final Sums NONE = new Sums(0, 0);
    }

    /** One owner's. */
    static final class Owned {
        final String owner;
        final IndexedHeap<YieldingRun> runs = new IndexedHeap<>();
        private long width;

        Owned(String owner) {
            this.owner = owner;
        }
    }

    private final Moves moves;
    private final Orders orders;
    private final Set<YieldingRun> all = new HashSet<>();
    private final IndexedHeap<YieldingRun> longest = new IndexedHeap<>();
    private final LengthHistogram lengths = new LengthHistogram();
    private final Map<String, Owned> byOwner = new HashMap<>();
    private final NavigableSet<Owned> widestOwners =
            new TreeSet<>(Comparator.<Owned>comparingLong(each -> -each.width).thenComparing(each -> each.owner));
    private final Agenda<YieldingRun> refilings = new Agenda<>();
    private long width;
    private long least;

    YieldingRuns(Moves moves, Orders orders) {
        this.moves = moves;
        this.orders = orders;
    }

    int size() {
        return all.size();
    }

    void add(YieldingRun run) {
        all.add(run);
        refilings.schedule(run.refiling, 0);
    }

    void remove(YieldingRun run) {
        all.remove(run);
        refilings.schedule(run.refiling, Agenda.NEVER);
        file(run, -1);
    }

    /** Must come before the questions below, and those to {@link Moves}. */
    void advanceTo(long now) {
        if (least != LEAST_REST * orders.stopCost()) {
            least = LEAST_REST * orders.stopCost();
            all.forEach(run -> refilings.schedule(run.refiling, 0));
        }
        while (refilings.firstTime() <= now) {
            YieldingRun run = refilings.first();
            file(run, -1);
            refilings.schedule(run.refiling, run.measure(least, now));
            file(run, 1);
        }
    }

    private void file(YieldingRun run, int sign) {
        if (run.length == 0) {
            return;
        }
        if (sign > 0) {
            moves.add(run);
        } else {
            moves.remove(run);
        }
        if (run.isOnlyMovable()) {
            return;
        }
        long slots = sign * Math.round(run.width());
        Owned owned = byOwner.computeIfAbsent(run.ticket.owner(), Owned::new);
        widestOwners.remove(owned);
        if (sign > 0) {
            longest.add(run, YieldingRun.IN_CLASS, -run.length);
            owned.runs.add(run, YieldingRun.OF_OWNER, -run.length);
        } else {
            longest.remove(run, YieldingRun.IN_CLASS);
            owned.runs.remove(run, YieldingRun.OF_OWNER);
        }
        owned.width += slots;
        width += slots;
        lengths.add(LengthHistogram.band(run.length), sign * QueuedJob.weightOf(run.ticket), slots);
        if (owned.runs.isEmpty()) {
            byOwner.remove(owned.owner);
        } else {
            widestOwners.add(owned);
        }
    }

    /** Of those that would yield to a job of this length, for its rank. */
    Sums yieldingTo(double length) {
        LengthHistogram.Sums shorter = lengths.split(LengthHistogram.band(RANK_GAP * length), true);
        return new Sums(width - shorter.widthAhead(), shorter.weightBehind());
    }

    long weight() {
        return lengths.weight();
    }

    /** The keys are their lengths, negated. */
    IndexedHeap<YieldingRun> longest() {
        return longest;
    }

    @Nullable
    Owned of(String owner) {
        return byOwner.get(owner);
    }

    /** Those whose runs here hold the most come first. */
    Iterable<Owned> owners() {
        return widestOwners;
    }
}
