package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.learning.Forecast;
import dev.shunter.scheduler.queues.IndexedHeap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds a run that an idle class would finish much sooner. Runs are grouped as {@linkplain JobGroup waiting jobs} are, so that a new
 * estimate costs the same for one as for ten thousand.
 */
final class Moves {
    /** A run is moved if its rest is over this many times that on the other class, and {@link #COSTS} times the cost of a stop. */
    private static final double GAIN = 1.2;

    private static final int COSTS = 4;
    private static final int LOOKS = 8;

    /** The units are the runs' {@link Forecast}, or else their given times. */
    private record Key(ClassQueue home, Object units, List<String> classes) {
        static Key of(YieldingRun run) {
            RunTimes times = run.ticket.job().times();
            return times.isKnown()
                    ? new Key(run.slot.queue, times, List.of())
                    : new Key(
                            run.slot.queue,
                            requireNonNull(run.ticket.forecast()),
                            times.classes().stream().filter(times::allows).toList());
        }
    }

    private static final class Group {
        final Key key;
        final IndexedHeap<YieldingRun> runs = new IndexedHeap<>();
        final List<Head> heads = new ArrayList<>(0);

        Group(Key key) {
            this.key = key;
        }
    }

    /** A group's place in the heap of a class that is faster for it. */
    static final class Head implements IndexedHeap.Member {
        private final Group group;
        private final ClassQueue faster;
        private final double saving;
        private final long order;
        private final int[] places = new int[1];

        private Head(Group group, ClassQueue faster, double saving) {
            this.group = group;
            this.faster = faster;
            this.saving = saving;
            this.order = group.runs.at(0).order();
        }

        @Override
        public int[] places() {
            return places;
        }

        @Override
        public long order() {
            return order;
        }
    }

    private final Collection<ClassQueue> classes;
    private final Map<Key, Group> groups = new HashMap<>();
    private final Map<Object, Set<Group>> byUnits = new HashMap<>();

    /** Those whose heads are out of date. Most change many times before a class has room. */
    private final Set<Group> changed = new HashSet<>();

    /** By class, the slots of the runs that are being stopped in order to go there. */
    private final Map<String, Integer> coming = new HashMap<>();

    /** The classes are a view of those that are present. */
    Moves(Collection<ClassQueue> classes) {
        this.classes = classes;
    }

    void add(YieldingRun run) {
        Group group = groups.computeIfAbsent(Key.of(run), Group::new);
        if (group.runs.isEmpty()) {
            byUnits.computeIfAbsent(group.key.units, unused -> new HashSet<>()).add(group);
        }
        // Its rest, for each unit of width and by its weight.
        double share = QueuedJob.weightOf(run.ticket) / run.width();
        group.runs.add(run, YieldingRun.IN_GROUP, -run.length * share * share);
        changed.add(group);
    }

    void remove(YieldingRun run) {
        Group group = requireNonNull(groups.get(Key.of(run)));
        group.runs.remove(run, YieldingRun.IN_GROUP);
        changed.add(group);
        if (group.runs.isEmpty()) {
            hide(group);
            changed.remove(group);
            groups.remove(group.key);
            byUnits.computeIfPresent(group.key.units, (unused, all) -> all.remove(group) && all.isEmpty() ? null : all);
        }
    }

    void revise(Forecast forecast) {
        changed.addAll(byUnits.getOrDefault(forecast, Set.of()));
    }

    void classJoined() {
        changed.addAll(groups.values());
    }

    /** A job is being stopped in order to go to this class, or with a negative sign has been. */
    void countComing(String machineClass, Ticket job, int sign) {
        coming.merge(machineClass, sign * job.slots(), (old, more) -> old + more == 0 ? null : old + more);
    }

    /** The run that gains most, of those that this class has room for. */
    @Nullable
    YieldingRun bestFor(ClassQueue idle, long stopCost, long now) {
        int room = idle.hosts.idle() - coming.getOrDefault(idle.name, 0);
        if (room <= 0) {
            return null;
        }
        classes.forEach(queue -> queue.yielding.advanceTo(now));
        changed.forEach(this::show);
        changed.clear();
        Function<Head, @Nullable YieldingRun> best = head -> head.group.runs.firstThat(
                run -> run.rest(now) * head.saving > COSTS * stopCost
                        && run.ticket.stage() == PoolStore.Stage.RUNNING
                        && hasRoom(idle, room, run.ticket),
                0,
                LOOKS);
        Head head = idle.movable.firstThat(each -> best.apply(each) != null, 0, LOOKS * LOOKS);
        return head == null ? null : best.apply(head);
    }

    /** Which resources the jobs that are on their way will take is not known, so those go one at a time. */
    private boolean hasRoom(ClassQueue idle, int slots, Ticket job) {
        return job.slots() <= slots
                && (job.needs().resources().isEmpty() || !coming.containsKey(idle.name))
                && idle.hosts.room.bestFor(job, null) != null;
    }

    private void show(Group group) {
        hide(group);
        Ticket any = group.runs.at(0).ticket;
        for (ClassQueue other : classes) {
            double saving = any.job().times().allows(other.name)
                    ? 1 - GAIN * unit(any, other.name) / unit(any, group.key.home.name)
                    : 0;
            if (saving > 0) {
                Head head = new Head(group, other, saving);
                group.heads.add(head);
                other.movable.add(head, 0, group.runs.keyAt(0) * saving);
            }
        }
    }

    private static double unit(Ticket job, String machineClass) {
        Forecast forecast = job.forecast();
        return forecast == null ? (double) job.wholeTime(machineClass) : forecast.unit(machineClass);
    }

    private static void hide(Group group) {
        group.heads.forEach(head -> head.faster.movable.remove(head, 0));
        group.heads.clear();
    }
}
