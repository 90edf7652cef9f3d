package dev.shunter.scheduler.simulation;

import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.StopCause;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjLongConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where and when each job of a workload ran. Jobs are numbered in order of arrival, and machines as declared. */
public final class Schedule {
    /**
     * A job's stay on its machines.
     *
     * @param stop why it ended early, or null for the job's last
     */
    public record Run(
            List<Integer> machines,
            long start,
            long end,
            @Nullable StopCause stop) {}

    private final Workload workload;
    private final List<String> machineNames = new ArrayList<>();
    private final int[] groupOfMachine;
    private final int[] machines;
    private final long[] starts;
    private final long[] completions;

    /** All the machines of the jobs that have several. */
    private final Map<Integer, int[]> wide = new HashMap<>();

    /** The runs before the last, of the jobs that were stopped. */
    private final Map<Integer, List<Run>> stopped = new HashMap<>();

    private double costs;

    Schedule(Workload workload) {
        this.workload = workload;
        IntStream.Builder groups = IntStream.builder();
        for (int group = 0; group < workload.machines().size(); group++) {
            MachineGroup members = workload.machines().get(group);
            for (int i = 0; i < members.count(); i++) {
                machineNames.add(members.machine(i));
                groups.add(group);
            }
        }
        this.groupOfMachine = groups.build().toArray();
        this.machines = new int[workload.size()];
        this.starts = new long[workload.size()];
        this.completions = new long[workload.size()];
    }

    void set(int job, int machine, long start, long completion) {
        machines[job] = machine;
        starts[job] = start;
        completions[job] = completion;
    }

    void set(int job, int[] all, long start, long completion) {
        set(job, all[0], start, completion);
        if (all.length > 1) {
            wide.put(job, all);
        }
    }

    void addStopped(int job, Run run) {
        stopped.computeIfAbsent(job, unused -> new ArrayList<>()).add(run);
    }

    void addCost(double cost) {
        costs += cost;
    }

    public Workload workload() {
        return workload;
    }

    public List<String> machineNames() {
        return Collections.unmodifiableList(machineNames);
    }

    /** The index in {@link Workload#machines} of a machine's group. */
    int groupOf(int machine) {
        return groupOfMachine[machine];
    }

    /** The first of the {@link #machines} of the job's last run. */
    public int machine(int job) {
        return machines[job];
    }

    public int[] machines(int job) {
        int[] all = wide.isEmpty() ? null : wide.get(job);
        return all == null ? new int[] {machines[job]} : all.clone();
    }

    /** Of its first run. */
    public long start(int job) {
        List<Run> earlier = stopped.isEmpty() ? null : stopped.get(job);
        return earlier == null ? starts[job] : earlier.get(0).start();
    }

    /** In order. */
    public List<Run> runs(int job) {
        List<Run> runs = new ArrayList<>(stopped.getOrDefault(job, List.of()));
        runs.add(new Run(IntStream.of(machines(job)).boxed().toList(), starts[job], completions[job], null));
        return runs;
    }

    /** How many runs ended early. */
    public int stops() {
        return stopped.values().stream().mapToInt(List::size).sum();
    }

    /** Gives each of a job's runs: the index of its group of machines, and its time. */
    void forEachStay(int job, ObjLongConsumer<Integer> stay) {
        if (!stopped.isEmpty()) {
            stopped.getOrDefault(job, List.of())
                    .forEach(run -> stay.accept(groupOf(run.machines().get(0)), run.end() - run.start()));
        }
        stay.accept(groupOf(machines[job]), completions[job] - starts[job]);
    }

    public long completion(int job) {
        return completions[job];
    }

    /**
     * Of the time that machines had a job waiting or running, the share in which they ran none. It is meant for the policies
     * that give each job its machine on arrival.
     */
    public double idleWhileJobsWaited() {
        long[] wantedUntil = new long[machineNames.size()];
        double wanted = 0;
        double busy = 0;
        for (int job = 0; job < machines.length; job++) {
            wanted += (double)
                    Math.max(0, completions[job] - Math.max(workload.release(job), wantedUntil[machines[job]]));
            wantedUntil[machines[job]] = Math.max(wantedUntil[machines[job]], completions[job]);
            busy += (double) (completions[job] - starts[job]);
        }
        return wanted == 0 ? 0 : 1 - busy / wanted;
    }

    /** The costs at which the jobs were assigned, added up in weighted seconds: the right side of Lemma 6. */
    public double sumOfCosts() {
        return costs;
    }
}
