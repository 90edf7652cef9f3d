package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.Agenda;
import dev.shunter.scheduler.queues.IndexedHeap;
import org.jspecify.annotations.Nullable;

/**
 * A resumable job's run that is past its first stretch, so that it can be stopped. Its <em>rest</em> is what is left of its estimate,
 * or once that has passed, as long again as it has run. It is filed by its rest rounded down to a power of two, which seldom changes.
 */
final class YieldingRun implements IndexedHeap.Member {
    // The columns of the heaps that it is in.
    static final int IN_CLASS = 0;
    static final int OF_OWNER = 1;
    static final int IN_GROUP = 2;

    final Ticket ticket;
    final MachineState state;
    final Agenda.Item<YieldingRun> refiling;

    /** By its rounded rest. 0 while it has too little left to be worth a stop, and is not filed. */
    double length;

    /** Owned by {@link Moves}. */
    Moves.@Nullable Group group;

    private final Progress.Current times;
    private final int[] places = new int[3];

    /** The slot is the last of its machines. */
    YieldingRun(Ticket ticket, MachineState state) {
        this.ticket = ticket;
        this.state = state;
        this.times = requireNonNull(ticket.current());
        this.refiling = new Agenda.Item<>(this, state.machine.number());
    }

    /** One that was started for its long wait gives way to no other job, though it may be moved. The oldest in a quiet pool has had no long wait. */
    boolean isOnlyMovable() {
        return ticket.startedByAge() && ticket.time() - ticket.job().release() > times.safeUntil() - ticket.time();
    }

    double width() {
        return QueuedJob.widthOf(ticket);
    }

    private long done(long now) {
        return times.before() + now - ticket.time();
    }

    long rest(long now) {
        long done = done(now);
        return done < times.whole() ? times.whole() - done : done;
    }

    /** Whether a job of this length has a far higher rank. */
    boolean isOutrankedBy(double other, long now) {
        return QueuedJob.lengthOf(ticket, width(), (double) rest(now)) > YieldingRuns.RANK_GAP * other;
    }

    /** Sets its length, and returns when that will next change. */
    long measure(long least, long now) {
        long rest = rest(now);
        long rounded = Long.highestOneBit(rest);
        length = 2 * rounded <= least ? 0 : QueuedJob.lengthOf(ticket, width(), (double) rounded);
        if (done(now) >= times.whole()) {
            return now + 2 * rounded - rest;
        }
        return now + (length == 0 ? rest : Math.min(rest, rest - rounded + 1));
    }

    @Override
    public int[] places() {
        return places;
    }

    @Override
    public long order() {
        return ticket.arrival();
    }
}
