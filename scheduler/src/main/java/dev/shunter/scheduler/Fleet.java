package dev.shunter.scheduler;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A pool's machines, by name, by class and by worker. */
final class Fleet {
    private final Map<String, Machine> byName = new LinkedHashMap<>();
    private final Map<String, MachineClass> classes = new HashMap<>();

    private final Map<String, Set<Machine>> byWorker = new HashMap<>();

    Collection<MachineClass> classes() {
        return classes.values();
    }

    Set<String> workers() {
        return Collections.unmodifiableSet(byWorker.keySet());
    }

    List<Machine> heldBy(String worker) {
        return List.copyOf(byWorker.getOrDefault(worker, Set.of()));
    }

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
        byWorker.computeIfAbsent(machine.worker, unused -> new LinkedHashSet<>())
                .add(machine);
        if (!machine.draining) {
            classes.put(machine.kind.name, machine.kind);
            machine.kind.add(machine);
        }
        return machine;
    }

    void drain(Machine machine) {
        machine.draining = true;
        machine.kind.drained();
        if (machine.kind.isEmpty()) {
            classes.remove(machine.kind.name);
        }
    }

    /** Forgets a machine that has been drained. */
    void remove(Machine machine) {
        byName.remove(machine.name);
        Set<Machine> others = requireNonNull(byWorker.get(machine.worker));
        others.remove(machine);
        if (others.isEmpty()) {
            byWorker.remove(machine.worker);
        }
    }
}
