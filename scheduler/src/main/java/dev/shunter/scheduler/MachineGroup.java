package dev.shunter.scheduler;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A number of like machines in a replay pool, named {@code gpu-1}, {@code gpu-2} and so on.
 *
 * @param perWorker 0, or else the machines are shared out among workers with this many each, which lets a job take
 *     several. The second worker's first is then {@code gpu-2-1}
 * @param resources those of each worker, or with no workers of each machine
 */
public record MachineGroup(String machineClass, int count, int perWorker, Resources resources) {
    public MachineGroup(String machineClass, int count) {
        this(machineClass, count, 0, Resources.NONE);
    }

    public MachineGroup {
        if (perWorker < 0 || (perWorker > 0 && count % perWorker != 0)) {
            throw new IllegalArgumentException(
                    "the '" + machineClass + "' machines do not make whole workers of " + perWorker + " slots");
        }
        Limits.checkName("a class's name", machineClass);
        if (count < 1 || count > Limits.MACHINES) {
            throw new IllegalArgumentException(
                    "the number of '" + machineClass + "' machines must be from 1 to " + Limits.MACHINES);
        }
    }

    /** What {@code gpu=3x8} stands for. */
    public static MachineGroup ofWorkers(String machineClass, int workers, int slots) {
        if (workers < 1 || slots < 1 || (long) workers * slots > Limits.MACHINES) {
            throw new IllegalArgumentException(
                    "the '" + machineClass + "' workers must have from 1 to " + Limits.MACHINES + " slots in all");
        }
        return new MachineGroup(machineClass, workers * slots, slots, Resources.NONE);
    }

    /** The name of the machine at this index, counted from 0. */
    public String machine(int index) {
        return perWorker == 0 ? machineClass + "-" + (index + 1) : worker(index) + "-" + (index % perWorker + 1);
    }

    /** The name of that machine's worker, or an empty one. */
    public String worker(int index) {
        return perWorker == 0 ? "" : machineClass + "-" + (index / perWorker + 1);
    }

    /** The most slots that a job can have here. */
    public int width() {
        return Math.max(1, perWorker);
    }

    public MachineGroup with(Resources each) {
        return new MachineGroup(machineClass, count, perWorker, each);
    }

    /** Whether one of its workers has all that a job needs. */
    public boolean fits(JobNeeds needs) {
        return width() >= needs.slots() && resources.covers(needs.resources());
    }

    /** Returns the groups, or throws {@link IllegalArgumentException} if they cannot make one pool. Where some count memory, the others get no limit on it. */
    public static List<MachineGroup> checkPool(List<MachineGroup> groups) {
        Set<String> classes = new HashSet<>();
        long machines = 0;
        for (MachineGroup group : groups) {
            machines += group.count;
            if (!classes.add(group.machineClass)) {
                throw new IllegalArgumentException("the class '" + group.machineClass + "' is named twice");
            }
        }
        for (MachineGroup group : groups) {
            for (int i = 0;
                    i < group.count && group.perWorker > 0 && machines <= Limits.MACHINES;
                    i += group.perWorker) {
                if (classes.contains(group.worker(i))) {
                    throw new IllegalArgumentException(
                            "'" + group.worker(i) + "' would name both a class and a worker");
                }
            }
        }
        if (machines < 1 || machines > Limits.MACHINES) {
            throw new IllegalArgumentException("a replay pool needs from 1 to " + Limits.MACHINES + " machines");
        }
        boolean counted = groups.stream().anyMatch(MachineGroup::hasMemory);
        return groups.stream()
                .map(group -> !counted || group.hasMemory()
                        ? group
                        : group.with(group.resources.with(Map.of(Resources.MEMORY, Resources.UNLIMITED))))
                .toList();
    }

    private boolean hasMemory() {
        return resources.amountOf(Resources.MEMORY) > 0;
    }
}
