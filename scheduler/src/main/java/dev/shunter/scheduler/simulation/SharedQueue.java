package dev.shunter.scheduler.simulation;

import dev.shunter.scheduler.Ratios;
import dev.shunter.scheduler.RunTimes;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The baselines that keep all jobs in one queue until a machine is idle. */
final class SharedQueue {
    /** Waiting jobs are ranked afresh after each run that teaches, or with more than this many, after proportionally more. */
    private static final int JOBS_FOR_A_LESSON = 64;

    /** A waiting job as one group of machines sees it. */
    private record Pair(int job, int group, long weight, long time) {}

    private final Workload workload;
    private final Schedule schedule;
    private final Guesses guesses;
    private final Comparator<Pair> order;
    private final List<PriorityQueue<Pair>> waiting = new ArrayList<>();
    private final List<BitSet> idle = new ArrayList<>();
    private final PriorityQueue<Integer> running;
    private final BitSet started = new BitSet();

    /** The runs that have been learnt from since the waiting jobs were ranked. */
    private int lessons;

    SharedQueue(Workload workload, boolean byRatio) {
        this.workload = workload;
        this.schedule = new Schedule(workload);
        this.guesses = new Guesses(workload);
        this.running = new PriorityQueue<>(Comparator.comparingLong(schedule::completion));
        Comparator<Pair> ratio = (a, b) -> byRatio ? Ratios.compare(b.weight, b.time, a.weight, a.time) : 0;
        this.order =
                ratio.thenComparingInt(Pair::job).thenComparingLong(Pair::time).thenComparingInt(Pair::group);
        for (int group = 0; group < workload.machines().size(); group++) {
            waiting.add(new PriorityQueue<>(order));
            idle.add(new BitSet());
        }
        IntStream.range(0, schedule.machineNames().size()).forEach(this::free);
    }

    Schedule run() {
        int next = 0;
        while (next < workload.size() || !running.isEmpty()) {
            long now = Math.min(
                    next < workload.size() ? workload.release(next) : Long.MAX_VALUE,
                    running.isEmpty() ? Long.MAX_VALUE : schedule.completion(running.element()));
            while (!running.isEmpty() && schedule.completion(running.element()) == now) {
                end(running.remove());
            }
            while (next < workload.size() && workload.release(next) == now) {
                arrive(next++);
            }
            for (Pair pair = best(); pair != null; pair = best()) {
                int machine = idle.get(pair.group).nextSetBit(0);
                idle.get(pair.group).clear(machine);
                started.set(pair.job);
                schedule.set(pair.job, machine, now, Math.addExact(now, workload.actual(pair.job, pair.group)));
                running.add(pair.job);
            }
        }
        return schedule;
    }

    private void free(int machine) {
        idle.get(schedule.groupOf(machine)).set(machine);
    }

    private void end(int job) {
        free(schedule.machine(job));
        boolean teaches = guesses.isLearnt(job);
        guesses.ended(job, schedule.groupOf(schedule.machine(job)));
        if (teaches
                && ++lessons * JOBS_FOR_A_LESSON
                        >= waiting.stream().mapToInt(Collection::size).sum()) {
            lessons = 0;
            waiting.forEach(this::rankAfresh);
        }
    }

    private void rankAfresh(PriorityQueue<Pair> queue) {
        List<Pair> pairs = queue.stream()
                .filter(pair -> !started.get(pair.job))
                .map(pair -> new Pair(pair.job, pair.group, pair.weight, guesses.of(pair.job, pair.group)))
                .toList();
        queue.clear();
        queue.addAll(pairs);
    }

    private void arrive(int job) {
        guesses.arrived(job);
        for (int group = 0; group < waiting.size(); group++) {
            long time = guesses.of(job, group);
            if (time != RunTimes.CANNOT_RUN) {
                waiting.get(group).add(new Pair(job, group, workload.weight(job), time));
            }
        }
    }

    private @Nullable Pair best() {
        Pair best = null;
        for (int group = 0; group < waiting.size(); group++) {
            PriorityQueue<Pair> queue = waiting.get(group);
            // A job that started in another group is dropped from this one when it comes to the front.
            while (!queue.isEmpty() && started.get(queue.element().job)) {
                queue.remove();
            }
            if (!queue.isEmpty()
                    && !idle.get(group).isEmpty()
                    && (best == null || order.compare(queue.element(), best) < 0)) {
                best = queue.element();
            }
        }
        return best;
    }
}
