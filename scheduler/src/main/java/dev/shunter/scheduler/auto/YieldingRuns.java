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
    static final int LEAST_REST = 4;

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

    private final Orders orders;
    private final Set<YieldingRun> all = new HashSet<>();
    private final IndexedHeap<YieldingRun> longest = new IndexedHeap<>();
    private final LengthHistogram lengths = new LengthHistogram();
    private final Map<String, Owned> byOwner = new HashMap<>();
    private final NavigableSet<Owned> widestOwners =
            new TreeSet<>(Comparator.<Owned>comparingLong(each -> -each.width).thenComparing(each -> each.owner));
    private final Agenda<YieldingRun> refilings = new Agenda<>();
    private int size;
    private boolean knowsOwners;
    private long width;
    private long least;

    YieldingRuns(Orders orders) {
        this.orders = orders;
    }

    int size() {
        return size;
    }

    void add(YieldingRun run) {
        size++;
        if (!run.isOnlyMovable()) {
            all.add(run);
            refilings.schedule(run.refiling, 0);
        }
    }

    void remove(YieldingRun run) {
        size--;
        all.remove(run);
        refilings.schedule(run.refiling, Agenda.NEVER);
        double before = run.length;
        run.length = 0;
        refile(run, before);
    }

    /** Must come before the questions below. */
    void advanceTo(long now) {
        if (least != LEAST_REST * orders.stopCost()) {
            least = LEAST_REST * orders.stopCost();
            all.forEach(run -> refilings.schedule(run.refiling, 0));
        }
        while (refilings.firstTime() <= now) {
            YieldingRun run = refilings.first();
            double before = run.length;
            refilings.schedule(run.refiling, run.measure(least, now));
            refile(run, before);
        }
    }

    private void refile(YieldingRun run, double before) {
        count(run, before, -1);
        count(run, run.length, 1);
        move(run, before, longest, YieldingRun.IN_CLASS);
        if (knowsOwners) {
            refileByOwner(run, before);
        }
    }

    private void count(YieldingRun run, double length, int sign) {
        if (length > 0) {
            width += sign * Math.round(run.width());
            lengths.add(
                    LengthHistogram.band(length),
                    sign * QueuedJob.weightOf(run.ticket),
                    sign * Math.round(run.width()));
        }
    }

    private static void move(YieldingRun run, double before, IndexedHeap<YieldingRun> heap, int column) {
        if (before == 0 && run.length > 0) {
            heap.add(run, column, -run.length);
        } else if (before > 0 && run.length == 0) {
            heap.remove(run, column);
        } else if (before != run.length) {
            heap.update(run, column, -run.length);
        }
    }

    private void refileByOwner(YieldingRun run, double before) {
        Owned owned = byOwner.computeIfAbsent(run.ticket.owner(), Owned::new);
        move(run, before, owned.runs, YieldingRun.OF_OWNER);
        if (before == 0 || run.length == 0) {
            widestOwners.remove(owned);
            owned.width += Math.round(run.width()) * (long) (Math.signum(run.length) - Math.signum(before));
            if (owned.runs.isEmpty()) {
                byOwner.remove(owned.owner);
            } else {
                widestOwners.add(owned);
            }
        }
    }

    /** Only fair shares need that, so it is begun late. */
    private void knowOwners() {
        if (!knowsOwners) {
            knowsOwners = true;
            all.forEach(run -> refileByOwner(run, 0));
        }
    }

    /** Of those that would yield to a job of this length even by their rounded rests. */
    Sums yieldingTo(double length) {
        LengthHistogram.Sums shorter = lengths.split(LengthHistogram.band(RANK_GAP * length), true);
        return new Sums(width - shorter.widthAhead(), shorter.weightBehind());
    }

    /** The keys are their lengths, negated. */
    IndexedHeap<YieldingRun> longest() {
        return longest;
    }

    @Nullable
    Owned of(String owner) {
        knowOwners();
        return byOwner.get(owner);
    }

    /** Those whose runs here hold the most come first. */
    Iterable<Owned> owners() {
        knowOwners();
        return widestOwners;
    }
}
