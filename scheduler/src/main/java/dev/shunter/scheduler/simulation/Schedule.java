package dev.shunter.scheduler.simulation;

import dev.shunter.scheduler.MachineGroup;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Where and when each job of a workload ran. Jobs are numbered in order of arrival, and machines as declared. */
public final class Schedule {
    private final Workload workload;
    private final List<String> machineNames = new ArrayList<>();
    private final int[] groupOfMachine;
    private final int[] machines;
    private final long[] starts;
    private final long[] completions;

    /** All the machines of the jobs that have several. */
    private final Map<Integer, int[]> wide = new HashMap<>();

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

    /** The first of the job's {@link #machines}. */
    public int machine(int job) {
        return machines[job];
    }

    public int[] machines(int job) {
        int[] all = wide.isEmpty() ? null : wide.get(job);
        return all == null ? new int[] {machines[job]} : all.clone();
    }

    public long start(int job) {
        return starts[job];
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
