package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.PoolView;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A pool's machines, by name, by class and by worker. */
public final class Fleet {
    private final Map<String, Machine> byName = new LinkedHashMap<>();
    private final Map<String, Set<Machine>> byWorker = new HashMap<>();

    /** The ids of the workers of each name. Only workers that name their slots oddly share one. */
    private final Map<String, Set<String>> idsByName = new HashMap<>();

    /** The classes that have a machine which takes new jobs. */
    private final Map<String, Widths> taking = new HashMap<>();

    /** How many machines there are of each sort, with those that take no jobs. */
    private final Map<Sort, Integer> sorts = new HashMap<>();

    private List<String> classes = List.of();

    private record Sort(String machineClass, Set<Ability> abilities) {}

    public Set<String> workers() {
        return Collections.unmodifiableSet(byWorker.keySet());
    }

    List<Machine> heldBy(String worker) {
        return List.copyOf(byWorker.getOrDefault(worker, Set.of()));
    }

    List<String> idsOf(String workerName) {
        return List.copyOf(idsByName.getOrDefault(workerName, Set.of()));
    }

    /** In the order of joining. */
    Collection<Machine> machines() {
        return byName.values();
    }

    @Nullable
    Machine named(String name) {
        return byName.get(name);
    }

    /** Throws {@link Refusal} unless all are present. */
    List<Machine> allNamed(List<String> names) {
        return names.stream()
                .map(name -> {
                    Machine machine = byName.get(name);
                    if (machine == null) {
                        throw new Refusal(Refusal.Reason.UNKNOWN_MACHINE, "the pool has no slot '" + name + "'");
                    }
                    return machine;
                })
                .toList();
    }

    /** The most machines that take new jobs which one worker has in this class, or 0. */
    int widest(String machineClass) {
        Widths widths = taking.get(machineClass);
        return widths == null ? 0 : widths.widest();
    }

    /** The most machines that take jobs, of a worker in this machine's class that can do and has all that its worker does. */
    int widestLike(Machine machine) {
        Widths widths = taking.get(machine.machineClass());
        return widths == null ? 0 : widths.widestLike(machine);
    }

    /** The most machines that take jobs which one worker has, over the classes that could run the job. */
    public int widestFor(Job job) {
        return classes.stream()
                .filter(job.times()::allows)
                .mapToInt(name ->
                        requireNonNull(taking.get(name)).widestFor(job.traits().needs()))
                .max()
                .orElse(0);
    }

    /** The most that one such worker has of each resource that the job needs, over the classes that could run it. */
    public Resources mostFor(Job job) {
        JobNeeds needs = job.traits().needs();
        if (needs.resources().isEmpty()) {
            return Resources.NONE;
        }
        Map<String, Long> most = needs.resources().toMap();
        most.replaceAll((resource, unused) -> classes.stream()
                .filter(job.times()::allows)
                .flatMap(name -> requireNonNull(taking.get(name)).resourcesFor(needs))
                .mapToLong(worker -> worker.amountOf(resource))
                .max()
                .orElse(0));
        return Resources.of(most);
    }

    private boolean fits(String machineClass, Job job) {
        Widths widths = taking.get(machineClass);
        return widths != null && widths.fits(job.traits().needs());
    }

    /** By name, those that can run it. */
    List<String> classesFor(Job job) {
        Predicate<String> fits = name -> job.times().allows(name) && fits(name, job);
        // Most jobs share the one list.
        return classes.stream().allMatch(fits)
                ? classes
                : classes.stream().filter(fits).toList();
    }

    public boolean canRun(Job job) {
        RunTimes times = job.times();
        for (int i = 0; i < times.classes().size(); i++) {
            if (times.expected(i) != RunTimes.CANNOT_RUN && fits(times.classes().get(i), job)) {
                return true;
            }
        }
        return times.otherwise() != RunTimes.CANNOT_RUN
                && classes.stream().anyMatch(name -> times.allows(name) && fits(name, job));
    }

    /** Whether the class has a worker that is wide enough for the job, and that it does not avoid. */
    boolean hasWorkerFor(Ticket ticket, String machineClass) {
        Widths widths = taking.get(machineClass);
        return widths != null && widths.hasWorkerFor(ticket);
    }

    boolean wouldTake(Machine machine, Job job) {
        return machine.taking
                && job.times().allows(machine.machineClass())
                && machine.suits(job.traits().needs())
                && requireNonNull(taking.get(machine.machineClass())).of(machine)
                        >= job.traits().slots();
    }

    /** Those of each worker whose class could run the job, even if it takes none for now. */
    public Set<Set<Ability>> abilitiesFor(RunTimes times) {
        return sorts.keySet().stream()
                .filter(sort -> times.allows(sort.machineClass))
                .map(Sort::abilities)
                .collect(Collectors.toSet());
    }

    private void countSort(Machine machine, int sign) {
        CountMaps.add(sorts, new Sort(machine.machineClass(), machine.abilities()), sign);
    }

    /** A machine that is yet to be added. */
    Machine make(PoolStore.MachineEntry entry) {
        Set<Machine> others = entry.worker().isEmpty() ? null : byWorker.get(entry.worker());
        return new Machine(entry, others == null ? null : others.iterator().next());
    }

    List<PoolView.WorkerSize> sizes() {
        Map<Inventory, PoolView.WorkerSize> sizes = new LinkedHashMap<>();
        for (Machine machine : machines()) {
            if (!machine.resources().isEmpty()) {
                Widths widths = taking.get(machine.machineClass());
                sizes.computeIfAbsent(
                        machine.inventory,
                        inventory -> new PoolView.WorkerSize(
                                machine.name(),
                                machine.machineClass(),
                                widths == null ? 0 : widths.of(machine),
                                machine.resources(),
                                inventory.held()));
            }
        }
        return List.copyOf(sizes.values());
    }

    Machine add(Machine machine, boolean aside) {
        countSort(machine, 1);
        byName.put(machine.name(), machine);
        byWorker.computeIfAbsent(machine.worker(), unused -> new LinkedHashSet<>())
                .add(machine);
        if (!machine.worker().isEmpty()) {
            idsByName
                    .computeIfAbsent(machine.workerName(), unused -> new TreeSet<>())
                    .add(machine.worker());
        }
        setTaking(machine, !machine.draining && !aside);
        return machine;
    }

    void setTaking(Machine machine, boolean takes) {
        if (machine.taking != takes) {
            machine.taking = takes;
            count(machine, takes ? 1 : -1);
        }
    }

    private void count(Machine machine, int sign) {
        Widths widths = taking.computeIfAbsent(machine.machineClass(), unused -> new Widths(this::idsOf));
        widths.add(machine, sign);
        if (widths.isEmpty()) {
            taking.remove(machine.machineClass());
        }
        if (taking.size() != classes.size()) {
            classes = List.copyOf(new TreeSet<>(taking.keySet()));
        }
    }

    /** Forgets a machine that has been drained. */
    void remove(Machine machine) {
        byName.remove(machine.name());
        countSort(machine, -1);
        Set<Machine> others = requireNonNull(byWorker.get(machine.worker()));
        others.remove(machine);
        if (others.isEmpty()) {
            byWorker.remove(machine.worker());
            idsByName.computeIfPresent(
                    machine.workerName(), (unused, ids) -> ids.remove(machine.worker()) && ids.isEmpty() ? null : ids);
        }
    }
}
