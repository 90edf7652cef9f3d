package dev.shunter.scheduler.simulation;

import dev.shunter.scheduler.RunTimes;
import java.util.Comparator;
import java.util.PriorityQueue;

/** The baselines that send each job to a machine as it arrives. A machine serves them first come, first served. */
final class OwnQueues {
    private final Workload workload;
    private final Baseline rule;
    private final Schedule schedule;
    private final Guesses guesses;
    private final PriorityQueue<Integer> unfinished;
    /** The job after each on its machine. */
    private final int[] successor;

    /** Each job's time on its machine, as it was expected when the job arrived. */
    private final long[] expected;

    // For each machine.
    private final int[] count;
    private final int[] last;
    private final long[] expectedEnd;
    private final long[] queuedTime;
    private int turn;

    OwnQueues(Workload workload, Baseline rule) {
        this.workload = workload;
        this.rule = rule;
        this.schedule = new Schedule(workload);
        this.guesses = new Guesses(workload);
        this.unfinished = new PriorityQueue<>(Comparator.comparingLong(schedule::completion));
        this.successor = new int[workload.size()];
        this.expected = new long[workload.size()];
        int machines = schedule.machineNames().size();
        this.count = new int[machines];
        this.last = new int[machines];
        this.expectedEnd = new long[machines];
        this.queuedTime = new long[machines];
    }

    Schedule run() {
        for (int job = 0; job < workload.size(); job++) {
            long now = workload.release(job);
            while (!unfinished.isEmpty() && schedule.completion(unfinished.element()) <= now) {
                int done = unfinished.remove();
                int machine = schedule.machine(done);
                guesses.ended(done, schedule.groupOf(machine));
                expectedEnd[machine] = 0;
                if (--count[machine] > 0) {
                    start(successor[done], machine);
                }
            }
            guesses.arrived(job);
            assign(job, rule == Baseline.ROUND_ROBIN ? nextInTurn(job) : best(job, now), now);
        }
        return schedule;
    }

    private void assign(int job, int machine, long now) {
        int group = schedule.groupOf(machine);
        long start = count[machine] == 0 ? now : schedule.completion(last[machine]);
        schedule.set(job, machine, start, Math.addExact(start, workload.actual(job, group)));
        expected[job] = guesses.of(job, group);
        queuedTime[machine] += expected[job];
        if (count[machine]++ == 0) {
            start(job, machine);
        } else {
            successor[last[machine]] = job;
        }
        last[machine] = job;
    }

    private void start(int job, int machine) {
        queuedTime[machine] -= expected[job];
        expectedEnd[machine] = schedule.start(job) + expected[job];
        unfinished.add(job);
    }

    private int nextInTurn(int job) {
        while (true) {
            int machine = turn;
            turn = (turn + 1) % count.length;
            if (guesses.of(job, schedule.groupOf(machine)) != RunTimes.CANNOT_RUN) {
                return machine;
            }
        }
    }

    private int best(int job, long now) {
        int best = -1;
        long bestKey = Long.MAX_VALUE;
        long bestTie = 0;
        int end = 0;
        for (int group = 0; group < workload.machines().size(); group++) {
            int first = end;
            end += workload.machines().get(group).count();
            long time = guesses.of(job, group);
            for (int machine = first; machine < end && time != RunTimes.CANNOT_RUN; machine++) {
                boolean byCount = rule == Baseline.SHORTEST_QUEUE;
                long key = byCount ? count[machine] : Math.max(now, expectedEnd[machine]) + queuedTime[machine] + time;
                long tie = byCount ? time : count[machine];
                if (key < bestKey || (key == bestKey && tie < bestTie)) {
                    best = machine;
                    bestKey = key;
                    bestTie = tie;
                }
                if (count[machine] == 0) {
                    // No later machine of its class beats an idle one.
                    break;
                }
            }
        }
        return best;
    }
}
