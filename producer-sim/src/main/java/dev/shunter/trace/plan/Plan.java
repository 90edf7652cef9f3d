package dev.shunter.trace.plan;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.simulation.Simulation;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.trace.Machines;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A trace's jobs that all of some fleets can run. The trace is read once, onto {@linkplain #machinesFor machines} that can run any job,
 * and each fleet then gets a copy of the same jobs with its own times.
 */
public final class Plan {
    /**
     * The fewest of one class with which a target is met, while the other classes stay as they are today.
     *
     * @param fewest null if no count meets it
     * @param tried by count
     */
    public record Search(MachineMix.Part part, @Nullable Integer fewest, NavigableMap<Integer, Outcome> tried) {}

    private final Workload jobs;
    private final List<MachineMix> fleets;
    private final PoolSettings settings;
    private final boolean fair;
    private final List<String> classes;
    private final boolean countsMemory;

    /** Those that are played, by their places in the trace. */
    private final int[] kept;

    /** By their places among those, the owner with the most first. */
    private final Map<String, int[]> jobsByOwner = new LinkedHashMap<>();

    /** Today's fleet is the first. Throws {@link IllegalArgumentException} if no job is left, and {@link Refusal} if the policy cannot run them. */
    public Plan(Workload jobs, List<MachineMix> fleets, PoolSettings settings, boolean fair) {
        this.jobs = jobs;
        this.fleets = fleets;
        this.settings = settings;
        this.fair = fair;
        this.classes = jobs.machines().stream().map(MachineGroup::machineClass).toList();
        this.countsMemory = jobs.machines().get(0).resources().amountOf(Resources.MEMORY) > 0;
        List<IntPredicate> runs = fleets.stream().map(this::runsOn).toList();
        this.kept = IntStream.range(0, jobs.size())
                .filter(job -> runs.stream().allMatch(fleet -> fleet.test(job)))
                .toArray();
        if (kept.length == 0) {
            throw new IllegalArgumentException(
                    "there is no job that every fleet can run, and "
                            + Collections.max(fleets, Comparator.comparingInt(this::beyond))
                            + " runs the fewest; give workers with enough slots and resources, like node=4x16:memory=256G:gpus=2");
        }
        Map<String, IntStream.Builder> owners = new TreeMap<>();
        for (int i = 0; i < kept.length; i++) {
            owners.computeIfAbsent(
                            requireNonNullElse(jobs.job(kept[i]).traits().owner(), ""), unused -> IntStream.builder())
                    .add(i);
        }
        owners.entrySet().stream()
                .map(owner -> Map.entry(owner.getKey(), owner.getValue().build().toArray()))
                .sorted(Comparator.comparingInt(owner -> -owner.getValue().length))
                .forEachOrdered(owner -> jobsByOwner.put(owner.getKey(), owner.getValue()));
    }

    /** What to read the trace onto: a worker for each class that it must have times for, with all that any of the fleets counts. */
    public static Machines machinesFor(List<MachineMix> fleets) {
        List<MachineMix.Part> parts =
                fleets.stream().flatMap(fleet -> fleet.parts().stream()).toList();
        List<String> classes =
                parts.stream().map(MachineMix.Part::like).distinct().toList();
        Map<String, Long> most = new HashMap<>();
        parts.forEach(part -> part.resources()
                .toMap()
                .keySet()
                .forEach(name -> most.put(name, name.equals(Resources.GPUS) ? Limits.GPUS : Limits.AMOUNT)));
        boolean hasWorkers = parts.stream().anyMatch(part -> part.slots() > 0);
        return new Machines(
                classes.stream()
                        .map(name -> (hasWorkers
                                        ? MachineGroup.ofWorkers(name, 1, Limits.MACHINES / classes.size())
                                        : new MachineGroup(name, 1))
                                .with(Resources.of(most)))
                        .toList(),
                Collections.nCopies(classes.size(), BigDecimal.ONE));
    }

    public int size() {
        return kept.length;
    }

    /** The jobs that are left out, since some fleet cannot run them. */
    public int leftOut() {
        return jobs.size() - kept.length;
    }

    /** How many of the trace's jobs this fleet cannot run. */
    public int beyond(MachineMix fleet) {
        return (int)
                IntStream.range(0, jobs.size()).filter(runsOn(fleet).negate()).count();
    }

    private IntPredicate runsOn(MachineMix fleet) {
        List<MachineGroup> groups = groupsOf(fleet);
        int[] sources = sourcesOf(fleet);
        return job -> IntStream.range(0, sources.length)
                .anyMatch(group -> jobs.actual(job, sources[group]) != RunTimes.CANNOT_RUN
                        && groups.get(group).fits(jobs.needs(job)));
    }

    /** A class that states no memory has no limit on it, even if only another fleet counts that. */
    private List<MachineGroup> groupsOf(MachineMix fleet) {
        return fleet.present().stream()
                .map(MachineMix.Part::group)
                .map(group -> countsMemory && group.resources().amountOf(Resources.MEMORY) == 0
                        ? group.with(group.resources().with(Map.of(Resources.MEMORY, Resources.UNLIMITED)))
                        : group)
                .toList();
    }

    private int[] sourcesOf(MachineMix fleet) {
        return fleet.present().stream()
                .mapToInt(part -> classes.indexOf(part.like()))
                .toArray();
    }

    /** Any thread may call this. The load is how many times as fast the jobs arrive. */
    public Outcome play(MachineMix fleet, double load) {
        Machines machines = new Machines(
                groupsOf(fleet),
                fleet.present().stream().map(MachineMix.Part::speed).toList());
        List<String> names = machines.classes();
        int[] sources = sourcesOf(fleet);
        Workload.Builder copy = new Workload.Builder(machines.groups());
        long first = jobs.release(0);
        for (int index : kept) {
            Job job = jobs.job(index);
            boolean known = job.times().isKnown();
            long[] actual = IntStream.range(0, sources.length)
                    .mapToLong(group -> machines.scale(jobs.actual(index, sources[group]), group))
                    .toArray();
            long[] expected = known
                    ? IntStream.range(0, sources.length)
                            .mapToLong(group -> machines.scale(jobs.expected(index, sources[group]), group))
                            .toArray()
                    : actual;
            RunTimes times = new RunTimes(names, expected, actual);
            copy.add(new Job(
                    job.id(),
                    load == 1 ? job.release() : first + Math.round((job.release() - first) / load),
                    job.weight(),
                    known ? times : times.hidden(),
                    job.scv(),
                    job.launch(),
                    job.traits(),
                    Ties.NONE));
        }
        return Outcome.of(
                fleet,
                Simulation.run(copy.build().withStopCost(jobs.stopCost()), settings, fair, done -> {}),
                jobsByOwner);
    }

    /** Each class of any fleet, in each of its sizes and speeds, with a count of 0. */
    public List<MachineMix.Part> parts() {
        return fleets.stream()
                .flatMap(fleet -> fleet.parts().stream())
                .map(part -> part.withCount(0))
                .distinct()
                .toList();
    }

    /** It doubles the count until the target is met, and then halves the gap. So it takes it that more machines do no harm. */
    public Search search(MachineMix.Part part, Target target, double load) {
        NavigableMap<Integer, Outcome> tried = new TreeMap<>();
        IntFunction<MachineMix> with = count -> fleets.get(0).with(part.withCount(count));
        IntPredicate meets =
                count -> target.isMetBy(tried.computeIfAbsent(count, unused -> play(with.apply(count), load)));
        MachineMix without = with.apply(0);
        int room = Limits.MACHINES
                - without.parts().stream().mapToInt(MachineMix.Part::allSlots).sum();
        int most = Math.max(1, Math.min(kept.length, room / Math.max(1, part.slots())));
        // The highest count that is known to fail.
        int low = without.size() > 0 && IntStream.of(kept).allMatch(runsOn(without)) ? -1 : 0;
        int high = Math.max(low + 1, fleets.get(0).size() - without.size());
        while (!meets.test(high)) {
            if (high >= most) {
                return new Search(part, null, tried);
            }
            low = high;
            high = Math.min(most, Math.max(1, 2 * high));
        }
        while (high - low > 1) {
            int middle = (low + high) / 2;
            if (meets.test(middle)) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return new Search(part, high, tried);
    }
}
