package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.auto.OwnerQueue.State;
import dev.shunter.scheduler.learning.NoteSink;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Shares one class among the owners who have jobs there, waiting or running. An owner's <em>part</em> is the class's slots, times
 * their share, over the sum of those owners' shares. What they hold is their largest share of the class, of slots or of any resource. Those who hold less go
 * first, by rank. Then come the others, the least first.
 *
 * <p>A part is seldom a whole number of slots, and may be less than one. So a start that takes an owner past their part is a
 * <em>turn</em>, and they count as over it until the others could have had theirs. The clock for that is fair queueing's: a turn
 * moves it by one over the sum of the shares, and its owner's next is one over their own share away.
 */
final class FairShares {
    /** The clock's ticks for a share of one thousandth. */
    private static final long TICKS = 1_000_000_000;

    private final ClassQueue queue;
    private final PoolShares pool;
    private final NoteSink notes;
    private final Map<String, OwnerQueue> owners = new HashMap<>();

    // Those with waiting jobs. The ones that are under their part are in the class's own heap.
    private final NavigableSet<OwnerQueue> over = new TreeSet<>(OwnerQueue::byHolding);
    private final NavigableSet<OwnerQueue> hadTurn = new TreeSet<>(OwnerQueue::byTurn);

    /** Those of them who hold some slots and are not over, to be found when the parts shrink. */
    private final NavigableSet<OwnerQueue> holding = new TreeSet<>(OwnerQueue::byHolding);

    /** In thousandths. */
    private long sumOfShares;

    private long clock;

    /** The {@linkplain Capacity#version version} of the class by which their holdings were measured. */
    private long measuredAt;

    private final Set<OwnerQueue> withResources = new HashSet<>();

    FairShares(ClassQueue queue, PoolShares pool, NoteSink notes) {
        this.pool = pool;
        this.queue = queue;
        this.notes = notes;
    }

    void restore(Note.Turn turn) {
        if (turn.owner() == null) {
            clock = turn.time();
        } else {
            of(turn.owner()).turnAt = turn.time();
        }
    }

    /** Call {@link #jobsChanged} once its heap has. */
    OwnerQueue of(String name) {
        OwnerQueue owner = owners.get(name);
        if (owner == null) {
            owner = new OwnerQueue(name, pool.settings().of(name));
            owners.put(name, owner);
            sumOfShares += owner.share.thousandths();
        }
        return owner;
    }

    int slotsOf(String name) {
        OwnerQueue owner = owners.get(name);
        return owner == null ? 0 : owner.slots;
    }

    long gpusOf(String name) {
        OwnerQueue owner = owners.get(name);
        return owner == null ? 0 : owner.resources.getOrDefault(Resources.GPUS, 0L);
    }

    void jobsChanged(OwnerQueue owner) {
        if (owner.state == State.OUT || owner.jobs.isEmpty()) {
            refile(owner);
            forgetIfIdle(owner);
        } else if (owner.state == State.UNDER) {
            owner.order = owner.jobs.top.at(0).order();
            queue.own.top.update(owner, 0, owner.jobs.top.keyAt(0));
        }
    }

    /** A job starts. Call it before that leaves its queue, which may be all that its owner has here. */
    void take(String name, JobNeeds needs) {
        remeasure();
        OwnerQueue owner = of(name);
        unfile(owner);
        add(owner, needs.slots(), needs.resources());
        if (compareWithPart(owner, owner.held) > 0) {
            setTurn(owner, clock + TICKS / owner.share.thousandths());
            clock += (TICKS + sumOfShares - 1) / sumOfShares;
            Note turn = new Note.Turn(queue.name, null, clock);
            notes.changed(turn.name(), () -> turn);
        }
        file(owner);
    }

    /** A slot that is busy joins the class, or the pool is restored. */
    void count(MachineState state) {
        OwnerQueue owner = of(requireNonNull(state.owner));
        unfile(owner);
        add(owner, 1, state.resources);
        file(owner);
    }

    void release(MachineState state) {
        remeasure();
        OwnerQueue owner = of(requireNonNull(state.owner));
        unfile(owner);
        int before = owner.held;
        add(owner, -1, state.resources);
        // The turn is over if they could take as much again within their part.
        if (compareWithPart(owner, Math.max(before, owner.held + 1)) <= 0) {
            setTurn(owner, 0);
        }
        file(owner);
        forgetIfIdle(owner);
    }

    /** The resources come or go with the slots. The owner must not be filed. */
    private void add(OwnerQueue owner, int slots, Resources resources) {
        owner.slots += slots;
        for (int i = 0; i < resources.size(); i++) {
            owner.resources.merge(
                    resources.name(i),
                    Integer.signum(slots) * resources.amount(i),
                    (held, more) -> held + more == 0 ? null : held + more);
        }
        if (owner.resources.isEmpty()) {
            withResources.remove(owner);
        } else {
            withResources.add(owner);
        }
        measure(owner);
    }

    private void measure(OwnerQueue owner) {
        owner.held = owner.slots;
        owner.resources.forEach(
                (name, amount) -> owner.held = Math.max(owner.held, queue.workers.capacity.inSlots(name, amount)));
    }

    /** A share of a resource changes as workers come and go. */
    private void remeasure() {
        if (measuredAt != queue.workers.capacity.version()) {
            measuredAt = queue.workers.capacity.version();
            for (OwnerQueue owner : withResources) {
                unfile(owner);
                measure(owner);
                file(owner);
            }
        }
    }

    /** Their share has changed, or what they hold elsewhere under a cap. */
    void review(String name) {
        OwnerQueue owner = owners.get(name);
        if (owner != null) {
            unfile(owner);
            sumOfShares -= owner.share.thousandths();
            owner.share = pool.settings().of(name);
            sumOfShares += owner.share.thousandths();
            file(owner);
        }
    }

    /** Before a search. The parts and the clock move for all owners at once, and only those whom that affects are touched. */
    void settle() {
        remeasure();
        while (!holding.isEmpty() && stateOf(holding.last()) == State.OVER) {
            refile(holding.last());
        }
        while (!over.isEmpty() && stateOf(over.first()) != State.OVER) {
            refile(over.first());
        }
        while (!hadTurn.isEmpty() && hadTurn.first().turnAt <= clock) {
            refile(hadTurn.first());
        }
    }

    /** Whether this owner's jobs, from any class, go behind those of the owners who are under their part. */
    boolean isBehind(String name) {
        remeasure();
        OwnerQueue owner = owners.get(name);
        return owner != null && owners.size() > 1 && stateOf(owner) != State.UNDER;
    }

    /** What an owner would hold with this much more, over their part. One who has no job here yet counts as having one. */
    double fullness(String name, long more) {
        remeasure();
        OwnerQueue owner = owners.get(name);
        long share = (owner == null ? pool.settings().of(name) : owner.share).thousandths();
        return (double) ((owner == null ? 0 : owner.held) + more)
                * (sumOfShares + (owner == null ? share : 0))
                / ((double) queue.workers.size() * share);
    }

    boolean hasAnyBehind() {
        return !(hadTurn.isEmpty() && over.isEmpty());
    }

    /** Those of them who have waiting jobs, in the order in which they go. */
    List<Iterable<OwnerQueue>> behind() {
        return List.of(hadTurn, over);
    }

    Map<String, Long> turns() {
        return owners.values().stream()
                .filter(owner -> owner.turnAt > clock)
                .collect(Collectors.toMap(owner -> owner.name, owner -> owner.turnAt - clock));
    }

    /** The class has gone, or is no longer shared. */
    void close() {
        owners.values().forEach(owner -> setTurn(owner, 0));
        notes.changed(Note.Turn.nameOf(queue.name, null), null);
    }

    private int compareWithPart(OwnerQueue owner, long slots) {
        return Long.compare(slots * sumOfShares, (long) queue.workers.size() * owner.share.thousandths());
    }

    private State stateOf(OwnerQueue owner) {
        if (owner.held > 0 && compareWithPart(owner, owner.held) >= 0) {
            return State.OVER;
        }
        return owner.turnAt > clock ? State.HAD_TURN : State.UNDER;
    }

    private void setTurn(OwnerQueue owner, long time) {
        if (owner.turnAt != time) {
            owner.turnAt = time;
            Note turn = new Note.Turn(queue.name, owner.name, time);
            notes.changed(turn.name(), time == 0 ? null : () -> turn);
        }
    }

    private void refile(OwnerQueue owner) {
        unfile(owner);
        file(owner);
    }

    private void unfile(OwnerQueue owner) {
        switch (owner.state) {
            case UNDER -> queue.own.top.remove(owner, 0);
            case HAD_TURN -> hadTurn.remove(owner);
            case OVER -> over.remove(owner);
            case OUT -> {}
        }
        if (owner.held > 0 && (owner.state == State.UNDER || owner.state == State.HAD_TURN)) {
            holding.remove(owner);
        }
        owner.state = State.OUT;
    }

    private void forgetIfIdle(OwnerQueue owner) {
        if (owner.jobs.isEmpty() && owner.held == 0) {
            setTurn(owner, 0);
            owners.remove(owner.name);
            sumOfShares -= owner.share.thousandths();
        }
    }

    private void file(OwnerQueue owner) {
        if (owner.jobs.isEmpty() || !pool.isWithinCap(owner.name, JobNeeds.ONE_SLOT)) {
            return;
        }
        owner.state = stateOf(owner);
        if (owner.state == State.OVER) {
            over.add(owner);
            return;
        } else if (owner.state == State.HAD_TURN) {
            hadTurn.add(owner);
        } else {
            owner.order = owner.jobs.top.at(0).order();
            queue.own.top.add(owner, 0, owner.jobs.top.keyAt(0));
        }
        if (owner.held > 0) {
            holding.add(owner);
        }
    }
}
