package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.learning.Forecast;
import dev.shunter.scheduler.queues.IndexedHeap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
    private static final int CHOICES = 32;

    /** The units are the runs' {@link Forecast}, or else their given times. */
    private record Key(ClassQueue home, Object units, List<String> classes) {
        static Key of(YieldingRun run) {
            RunTimes times = run.ticket.job().times();
            return times.isKnown()
                    ? new Key(run.state.queue, times, List.of())
                    : new Key(
                            run.state.queue,
                            requireNonNull(run.ticket.forecast()),
                            times.classes().stream().filter(times::allows).toList());
        }
    }

    /** Its runs by their expected ends, the latest first. */
    static final class Group {
        private final Key key;
        private final IndexedHeap<YieldingRun> runs = new IndexedHeap<>();
        private final List<Head> heads = new ArrayList<>(0);

        private Group(Key key) {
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
        if (!mayGainElsewhere(run.ticket.job().times(), run.state.queue.name)) {
            return;
        }
        Group group = groups.computeIfAbsent(Key.of(run), Group::new);
        if (group.runs.isEmpty()) {
            byUnits.computeIfAbsent(group.key.units, unused -> new HashSet<>()).add(group);
        }
        run.group = group;
        group.runs.add(run, YieldingRun.IN_GROUP, (double) -run.state.freeAt);
        changed.add(group);
    }

    /** Learnt times may change. */
    private static boolean mayGainElsewhere(RunTimes times, String home) {
        long here = times.expected(home);
        boolean may = !times.isKnown() || (times.otherwise() > 0 && GAIN * times.otherwise() < here);
        for (int i = 0; i < times.classes().size(); i++) {
            may |= times.expected(i) > 0 && GAIN * times.expected(i) < here;
        }
        return may;
    }

    /** Must follow any change in its expected end. */
    void update(YieldingRun run) {
        Group group = run.group;
        if (group != null) {
            group.runs.update(run, YieldingRun.IN_GROUP, (double) -run.state.freeAt);
            changed.add(group);
        }
    }

    void remove(YieldingRun run) {
        Group group = run.group;
        if (group == null) {
            return;
        }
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

    /** Of the runs with the latest ends that this class has room for, the one that gains most for each slot. */
    @Nullable
    YieldingRun bestFor(ClassQueue idle, long stopCost, long now) {
        int room = idle.workers.idle() - coming.getOrDefault(idle.name, 0);
        if (room <= 0) {
            return null;
        }

        changed.forEach(this::show);
        changed.clear();
        Function<Head, @Nullable YieldingRun> best = head -> head.group.runs.firstThat(
                run -> run.rest(now) * head.saving > COSTS * stopCost
                        && run.ticket.stage() == PoolStore.Stage.RUNNING
                        && hasRoom(idle, room, run.ticket),
                0,
                LOOKS);
        List<YieldingRun> found = new ArrayList<>();
        idle.movable.firstThat(
                head -> Optional.ofNullable(best.apply(head)).map(found::add).isPresent() && found.size() == CHOICES,
                0,
                LOOKS * LOOKS);
        return found.stream()
                .max(Comparator.comparingDouble(run -> run.rest(now)
                        * savingOf(run.ticket, run.state.queue, idle)
                        * QueuedJob.weightOf(run.ticket)
                        / run.width()))
                .orElse(null);
    }

    /** Which resources the jobs that are on their way will take is not known, so those go one at a time. */
    private boolean hasRoom(ClassQueue idle, int slots, Ticket job) {
        return job.slots() <= slots
                && (job.needs().resources().isEmpty() || !coming.containsKey(idle.name))
                && idle.workers.room.bestFor(job, List.of()) != null;
    }

    private void show(Group group) {
        hide(group);
        Ticket any = group.runs.at(0).ticket;
        for (ClassQueue other : classes) {
            double saving = savingOf(any, group.key.home, other);
            if (saving > 0) {
                Head head = new Head(group, other, saving);
                group.heads.add(head);
                other.movable.add(head, 0, group.runs.keyAt(0));
            }
        }
    }

    /** The part of its rest that a job would save, less the margin. */
    static double savingOf(Ticket job, ClassQueue home, ClassQueue other) {
        return job.job().times().allows(other.name) ? 1 - GAIN * unit(job, other.name) / unit(job, home.name) : 0;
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
