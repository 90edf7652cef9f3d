package dev.shunter.scheduler.simulation;

import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.packing.Stock;
import dev.shunter.scheduler.packing.WorkerChoice;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * First come, first served, with EASY backfilling. The oldest job that fits nowhere reserves room on one worker, and later
 * jobs may start if by their estimates they do not delay it.
 */
final class Backfill {
    /** How many jobs behind the reserving one are tried. Real schedulers have such a limit too. */
    private static final int DEPTH = 1000;

    private static final class Worker {
        final int group;
        final int firstMachine;
        final BitSet busy = new BitSet();
        final List<Integer> running = new ArrayList<>();
        final int slots;
        final Stock resources;
        int free;

        Worker(int group, int firstMachine, int slots, Resources resources) {
            this.slots = slots;
            this.resources = new Stock(resources);
            this.group = group;
            this.firstMachine = firstMachine;
            this.free = slots;
        }
    }

    private record Running(int job, Worker worker) {}

    private final Workload workload;
    private final Schedule schedule;
    private final Guesses guesses;
    private final List<Worker> workers = new ArrayList<>();
    private final Set<Integer> waiting = new LinkedHashSet<>();
    private final PriorityQueue<Running> running;
    private int free;
    private long now;

    private @Nullable Worker reserved;
    private long reservedFrom;

    /** The reserved worker's machines that the reserving job will leave over. The next field has its resources. */
    private int spare;

    private Stock spareResources = new Stock(Resources.NONE);

    Backfill(Workload workload) {
        this.workload = workload;
        this.schedule = new Schedule(workload);
        this.guesses = new Guesses(workload);
        this.running = new PriorityQueue<>(Comparator.comparingLong(run -> schedule.completion(run.job)));
        for (int group = 0; group < workload.machines().size(); group++) {
            MachineGroup machines = workload.machines().get(group);
            for (int i = 0; i < machines.count(); i += machines.width()) {
                workers.add(new Worker(group, free, machines.width(), machines.resources()));
                free += machines.width();
            }
        }
    }

    Schedule run() {
        int next = 0;
        while (next < workload.size() || !running.isEmpty()) {
            now = Math.min(
                    next < workload.size() ? workload.release(next) : Long.MAX_VALUE,
                    running.isEmpty() ? Long.MAX_VALUE : schedule.completion(running.element().job));
            while (!running.isEmpty() && schedule.completion(running.element().job) == now) {
                end(running.remove());
            }
            while (next < workload.size() && workload.release(next) == now) {
                guesses.arrived(next);
                waiting.add(next++);
            }
            startWhatMay();
        }
        return schedule;
    }

    private void startWhatMay() {
        reserved = null;
        int tried = 0;
        for (Iterator<Integer> queue = waiting.iterator(); queue.hasNext() && free > 0 && tried <= DEPTH; ) {
            int job = queue.next();
            Worker worker = workload.slots(job) > free ? null : bestWithRoom(job);
            if (worker != null) {
                queue.remove();
                start(job, worker);
            } else if (tried++ == 0) {
                reserve(job);
            }
        }
    }

    /** Of the job's fastest class with room, the worker that {@link WorkerChoice} picks. */
    private @Nullable Worker bestWithRoom(int job) {
        JobNeeds needs = workload.needs(job);
        WorkerChoice<Worker> choice = new WorkerChoice<>(needs);
        for (Worker worker : workers) {
            long time = worker.free < needs.slots() || !worker.resources.has(needs.resources())
                    ? RunTimes.CANNOT_RUN
                    : guesses.of(job, worker.group);
            if (time == RunTimes.CANNOT_RUN
                    || (worker == reserved
                            && now + time > reservedFrom
                            && !(needs.slots() <= spare && spareResources.has(needs.resources())))) {
                continue;
            }
            Worker best = choice.best();
            if (best != null && best.group != worker.group) {
                if (time >= guesses.of(job, best.group)) {
                    continue;
                }
                choice = new WorkerChoice<>(needs);
            }
            choice.consider(worker, worker.resources, worker.free, worker.slots, worker.firstMachine);
        }
        return choice.best();
    }

    private void reserve(int job) {
        Resources needed = workload.needs(job).resources();
        reservedFrom = Long.MAX_VALUE;
        for (Worker worker : workers) {
            if (guesses.of(job, worker.group) == RunTimes.CANNOT_RUN) {
                continue;
            }
            worker.running.sort(Comparator.comparingLong(other -> expectedEnd(other, worker)));
            int room = worker.free;
            Stock stock = worker.resources.copy();
            long at = now;
            for (int other : worker.running) {
                if (room < workload.slots(job) || !stock.has(needed) || expectedEnd(other, worker) == at) {
                    at = expectedEnd(other, worker);
                    room += workload.slots(other);
                    stock.giveBack(workload.needs(other).resources());
                }
            }
            if (at < reservedFrom) {
                reserved = worker;
                reservedFrom = at;
                spare = room - workload.slots(job);
                stock.take(needed);
                spareResources = stock;
            }
        }
    }

    /** A job that has passed a learnt time is expected to need as long again, as under {@code auto}. */
    private long expectedEnd(int job, Worker worker) {
        long end = schedule.start(job) + guesses.of(job, worker.group);
        return end < now && guesses.isLearnt(job) ? 2 * now - schedule.start(job) : Math.max(now, end);
    }

    private void start(int job, Worker worker) {
        int[] machines = new int[workload.slots(job)];
        for (int i = 0, slot = -1; i < machines.length; i++) {
            slot = worker.busy.nextClearBit(slot + 1);
            worker.busy.set(slot);
            machines[i] = worker.firstMachine + slot;
        }
        worker.free -= machines.length;
        worker.resources.take(workload.needs(job).resources());
        free -= machines.length;
        if (worker == reserved && now + guesses.of(job, worker.group) > reservedFrom) {
            spare -= machines.length;
            spareResources.take(workload.needs(job).resources());
        }
        schedule.set(job, machines, now, Math.addExact(now, workload.actual(job, worker.group)));
        worker.running.add(job);
        running.add(new Running(job, worker));
    }

    private void end(Running run) {
        for (int machine : schedule.machines(run.job)) {
            run.worker.busy.clear(machine - run.worker.firstMachine);
        }
        run.worker.running.remove(Integer.valueOf(run.job));
        run.worker.free += workload.slots(run.job);
        run.worker.resources.giveBack(workload.needs(run.job).resources());
        free += workload.slots(run.job);
        guesses.ended(run.job, run.worker.group);
    }
}
