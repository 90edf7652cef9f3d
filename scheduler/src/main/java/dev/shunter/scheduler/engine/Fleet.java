package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.RunTimes;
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
public final class Fleet {
    private final Map<String, Machine> byName = new LinkedHashMap<>();
    private final Map<String, Set<Machine>> byWorker = new HashMap<>();

    /** For each class, how many of its machines take new jobs. */
    private final Map<String, Integer> taking = new HashMap<>();

    public Set<String> workers() {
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

    /** Whether the class has a machine that takes new jobs. */
    boolean has(String machineClass) {
        return taking.containsKey(machineClass);
    }

    public boolean canRun(Job job) {
        RunTimes times = job.times();
        for (int i = 0; i < times.classes().size(); i++) {
            if (times.expected(i) != RunTimes.CANNOT_RUN && has(times.classes().get(i))) {
                return true;
            }
        }
        return false;
    }

    Machine add(PoolStore.MachineEntry entry) {
        Machine machine = new Machine(entry);
        byName.put(machine.name(), machine);
        byWorker.computeIfAbsent(machine.worker(), unused -> new LinkedHashSet<>())
                .add(machine);
        if (!machine.draining) {
            taking.merge(machine.machineClass(), 1, Integer::sum);
        }
        return machine;
    }

    void drain(Machine machine) {
        machine.draining = true;
        taking.compute(machine.machineClass(), (unused, count) -> count == 1 ? null : count - 1);
    }

    /** Forgets a machine that has been drained. */
    void remove(Machine machine) {
        byName.remove(machine.name());
        Set<Machine> others = requireNonNull(byWorker.get(machine.worker()));
        others.remove(machine);
        if (others.isEmpty()) {
            byWorker.remove(machine.worker());
        }
    }
}
