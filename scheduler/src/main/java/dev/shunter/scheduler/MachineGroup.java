package dev.shunter.scheduler;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A number of like machines in a replay pool, named {@code gpu-1}, {@code gpu-2} and so on. */
public record MachineGroup(String machineClass, int count) {
    public MachineGroup {
        Limits.checkName("a class's name", machineClass);
        if (count < 1 || count > Limits.MACHINES) {
            throw new IllegalArgumentException(
                    "the number of '" + machineClass + "' machines must be from 1 to " + Limits.MACHINES);
        }
    }

    /** The name of the machine at this index, counted from 0. */
    public String machine(int index) {
        return machineClass + "-" + (index + 1);
    }

    /** Returns the groups, or throws {@link IllegalArgumentException} if they cannot make one pool. */
    public static List<MachineGroup> checkPool(List<MachineGroup> groups) {
        Set<String> classes = new HashSet<>();
        long machines = 0;
        for (MachineGroup group : groups) {
            machines += group.count;
            if (!classes.add(group.machineClass)) {
                throw new IllegalArgumentException("the class '" + group.machineClass + "' is named twice");
            }
        }
        if (machines < 1 || machines > Limits.MACHINES) {
            throw new IllegalArgumentException("a replay pool needs from 1 to " + Limits.MACHINES + " machines");
        }
        return List.copyOf(groups);
    }
}
