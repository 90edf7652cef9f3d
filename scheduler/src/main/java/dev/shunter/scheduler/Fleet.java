package dev.shunter.scheduler;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A pool's machines, by name and by class. */
final class Fleet {
    private final Map<String, Machine> byName = new LinkedHashMap<>();
    private final Map<String, MachineClass> classes = new HashMap<>();

    /** In the order of joining. */
    Collection<Machine> machines() {
        return byName.values();
    }

    @Nullable
    Machine named(String name) {
        return byName.get(name);
    }

    /** The class, if it has a machine that takes new jobs. */
    @Nullable
    MachineClass kind(String name) {
        return classes.get(name);
    }

    boolean canRun(Job job) {
        RunTimes times = job.times();
        for (int i = 0; i < times.classes().size(); i++) {
            if (times.expected(i) != RunTimes.CANNOT_RUN
                    && classes.containsKey(times.classes().get(i))) {
                return true;
            }
        }
        return false;
    }

    Machine add(PoolStore.MachineEntry entry) {
        MachineClass kind = classes.get(entry.machineClass());
        Machine machine = new Machine(entry, kind == null ? new MachineClass(entry.machineClass()) : kind);
        byName.put(machine.name, machine);
        if (!machine.draining) {
            classes.put(machine.kind.name, machine.kind);
            machine.kind.add(machine);
        }
        return machine;
    }

    void drain(Machine machine) {
        machine.draining = true;
        machine.kind.remove(machine);
        if (machine.kind.isEmpty()) {
            classes.remove(machine.kind.name);
        }
    }

    /** Forgets a machine that has been drained. */
    void remove(Machine machine) {
        byName.remove(machine.name);
    }
}
