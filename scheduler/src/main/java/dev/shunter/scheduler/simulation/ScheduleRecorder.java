package dev.shunter.scheduler.simulation;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.StopCause;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Builds a schedule from a pool's events, whether they come straight from the pool or back from Kafka. */
public final class ScheduleRecorder {
    private final Schedule schedule;
    private final Map<String, Integer> machines = new HashMap<>();
    private final Map<String, Integer> unfinished = new HashMap<>();
    private int arrived;

    public ScheduleRecorder(Workload workload) {
        this.schedule = new Schedule(workload);
        schedule.machineNames().forEach(name -> machines.put(name, machines.size()));
    }

    /** Notes a job's first assignment. These must come in order of arrival. */
    public void arrived(String id, double cost) {
        Workload workload = schedule.workload();
        if (arrived == workload.size() || !workload.id(arrived).equals(id)) {
            throw new IllegalStateException("job '" + id + "' arrived out of turn, or is not of this workload");
        }
        schedule.addCost(cost + workload.weight(arrived) / 1e6 * (workload.release(arrived) / 1e6));
        unfinished.put(id, arrived++);
    }

    /** Notes a run that ended early. */
    public void stopped(String id, List<String> held, long start, long end, StopCause cause) {
        schedule.addStopped(
                requireNonNull(unfinished.get(id)),
                new Schedule.Run(
                        held.stream()
                                .map(name -> requireNonNull(machines.get(name)))
                                .toList(),
                        start,
                        end,
                        cause));
    }

    public void completed(String id, String machine, long start, long completion) {
        completed(id, List.of(machine), start, completion);
    }

    public void completed(String id, List<String> held, long start, long completion) {
        Integer job = unfinished.remove(id);
        if (job == null) {
            throw new IllegalStateException("job '" + id + "' completed twice, or before it arrived");
        }
        int[] numbers = new int[held.size()];
        Arrays.setAll(numbers, i -> requireNonNull(machines.get(held.get(i))));
        schedule.set(job, numbers, start, completion);
    }

    /** The number of jobs that have completed. */
    public int progress() {
        return arrived - unfinished.size();
    }

    public Schedule finish() {
        if (progress() != schedule.workload().size()) {
            throw new IllegalStateException(
                    "only " + progress() + " of " + schedule.workload().size() + " jobs completed");
        }
        return schedule;
    }
}
