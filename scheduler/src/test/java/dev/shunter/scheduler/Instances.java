package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.scheduler.simulation.Schedule;
import dev.shunter.scheduler.simulation.Workload;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded instances. Small whole numbers make the ties and coincidences in which mistakes hide. */
public final class Instances {
    public static final long SECOND = 1_000_000;

    private Instances() {}

    public static Workload random(long seed, int maxJobs, int maxPerClass, boolean exact) {
        Random random = new Random(seed);
        List<MachineGroup> machines = IntStream.range(0, 1 + random.nextInt(3))
                .mapToObj(i -> new MachineGroup("c" + i, 1 + random.nextInt(maxPerClass)))
                .toList();
        List<String> classes = machines.stream().map(MachineGroup::machineClass).toList();
        long[] scales = {1, 1, SECOND, 1_000_000_000_007L};
        long timeUnit = scales[random.nextInt(4)];
        long weightUnit = scales[random.nextInt(4)];
        int longest = random.nextBoolean() ? 6 : 300;
        int count = 1 + random.nextInt(maxJobs);
        int horizon = 1 + random.nextInt(1 + count * longest / (1 + random.nextInt(4 * maxPerClass)));
        List<Job> jobs = new ArrayList<>();
        for (int j = 0; j < count; j++) {
            long[] expected = new long[classes.size()];
            long[] actual = new long[classes.size()];
            int surely = random.nextInt(classes.size());
            for (int k = 0; k < classes.size(); k++) {
                boolean runs = k == surely || random.nextInt(4) > 0;
                expected[k] = runs ? random.nextInt(longest) * timeUnit : RunTimes.CANNOT_RUN;
                actual[k] = exact ? expected[k] : random.nextInt(2 * longest) * timeUnit;
            }
            jobs.add(new Job(
                    "j" + j,
                    random.nextInt(horizon) * timeUnit,
                    random.nextInt(6) * weightUnit,
                    new RunTimes(classes, expected, actual)));
        }
        return Workload.of(machines, jobs);
    }

    public static Job job(String id, long release, long weight, Object... classesAndSeconds) {
        Map<String, Long> times = new HashMap<>();
        for (int i = 0; i < classesAndSeconds.length; i += 2) {
            times.put((String) classesAndSeconds[i], ((Number) classesAndSeconds[i + 1]).longValue() * SECOND);
        }
        return new Job(id, release * SECOND, weight * SECOND, RunTimes.exactly(times));
    }

    public static List<MachineGroup> oneEach(String... classes) {
        return Stream.of(classes).map(name -> new MachineGroup(name, 1)).toList();
    }

    /** Each job's machine, start and completion, in microseconds. */
    public static List<String> rows(Schedule schedule) {
        return IntStream.range(0, schedule.workload().size())
                .mapToObj(j -> schedule.machineNames().get(schedule.machine(j)) + " " + schedule.start(j) + " "
                        + schedule.completion(j))
                .toList();
    }

    /** With kinds, sizes and owners, and for some or all jobs no estimates. Only if it is wide do jobs have several slots, and for half the seeds resources. */
    public static Workload packed(long seed, int maxJobs, boolean wide) {
        Workload plain = random(seed, maxJobs, 3, false);
        Random random = new Random(~seed);
        List<MachineGroup> machines = plain.machines().stream()
                .map(group -> MachineGroup.ofWorkers(
                        group.machineClass(), group.count(), 1 + random.nextInt(random.nextInt(4) == 0 ? 12 : 4)))
                .toList();
        int hiddenOfTwo = random.nextInt(3);
        if (wide && random.nextBoolean()) {
            machines =
                    machines.stream().map(group -> group.with(worker(random))).toList();
        }
        List<Job> jobs = new ArrayList<>();
        for (int j = 0; j < plain.size(); j++) {
            Job job = plain.job(j);
            List<MachineGroup> able = machines.stream()
                    .filter(group -> job.times().allows(group.machineClass()))
                    .toList();
            MachineGroup home = able.get(random.nextInt(able.size()));
            Traits traits = traits(random, wide ? home.width() : 1);
            traits = traits.withNeeds(traits.needs().with(partOf(home.resources(), random)));
            RunTimes times = random.nextInt(2) < hiddenOfTwo ? job.times().hidden() : job.times();
            jobs.add(new Job(job.id(), job.release(), job.weight(), times, 0, JobLaunch.PLAIN, traits, Ties.NONE));
        }
        return Workload.of(machines, jobs);
    }

    /** The same, with most jobs resumable, and stops that cost little beside a usual job. */
    public static Workload resumable(long seed, int maxJobs) {
        Workload packed = packed(seed, maxJobs, true);
        Random random = new Random(seed);
        List<Job> jobs = IntStream.range(0, packed.size())
                .mapToObj(packed::job)
                .map(job -> random.nextInt(4) == 0
                        ? job
                        : new Job(
                                job.id(),
                                job.release(),
                                job.weight(),
                                job.times(),
                                0,
                                job.launch(),
                                job.traits().withResumable(true),
                                Ties.NONE))
                .toList();
        long usual =
                jobs.stream().mapToLong(job -> job.times().longest()).sorted().toArray()[jobs.size() / 2];
        return Workload.of(packed.machines(), jobs)
                .withStopCost(Math.min(Limits.STOP_COST, usual / (20 + random.nextInt(200))));
    }

    /** What a worker has, which may be nothing. */
    public static Resources worker(Random random) {
        return Resources.of(
                Map.of("memory", random.nextLong(5) << 32, "gpus", random.nextLong(5), "licence", random.nextLong(3)));
    }

    /** What a job needs that fits on it. */
    public static Resources partOf(Resources worker, Random random) {
        Map<String, Long> part = worker.toMap();
        part.replaceAll((name, all) -> random.nextInt(3) == 0
                ? 0
                : name.equals("memory") ? all / 8 * random.nextInt(9) : random.nextLong(all + 1));
        return Resources.of(part);
    }

    public static Traits traits(Random random, int widest) {
        return Traits.of(
                random.nextInt(4) == 0 ? null : "k" + random.nextInt(3),
                List.of(1.0, 1.0, 0.3, 7.0, 1e9).get(random.nextInt(5)),
                random.nextInt(4) == 0 ? null : "o" + random.nextInt(3),
                random.nextBoolean() ? 1 : 1 + random.nextInt(widest));
    }

    /** Each job holds its slots on one worker, from no earlier than its release and for its actual time, and holds them alone. No worker gives out more than it has. */
    public static void assertFeasible(Schedule schedule) {
        Workload workload = schedule.workload();
        List<String> names = schedule.machineNames();
        long[] free = new long[names.size()];
        Map<String, List<Integer>> running = new HashMap<>();
        IntStream.range(0, workload.size())
                .boxed()
                .sorted(Comparator.comparingLong(schedule::start))
                .forEach(job -> {
                    int[] held = schedule.machines(job);
                    String first = names.get(held[0]);
                    assertThat(held).hasSize(workload.slots(job));
                    assertThat(schedule.completion(job) - schedule.start(job))
                            .isPositive()
                            .isEqualTo(workload.job(job).times().actual(first.substring(0, first.indexOf('-'))));
                    for (int machine : held) {
                        assertThat(names.get(machine)).startsWith(first.substring(0, first.lastIndexOf('-') + 1));
                        assertThat(schedule.start(job))
                                .isGreaterThanOrEqualTo(Math.max(free[machine], workload.release(job)));
                        free[machine] = schedule.completion(job);
                    }
                    MachineGroup group = workload.machines().stream()
                            .filter(each -> first.startsWith(each.machineClass() + "-"))
                            .findFirst()
                            .orElseThrow();
                    List<Integer> beside = running.computeIfAbsent(
                            first.substring(0, first.lastIndexOf('-')), unused -> new ArrayList<>());
                    beside.removeIf(other -> schedule.completion(other) <= schedule.start(job));
                    beside.add(job);
                    assertWithin(group.resources(), beside.stream().map(workload::needs));
                });
    }

    public static void assertWithin(Resources worker, Stream<JobNeeds> jobs) {
        Map<String, Long> held = new HashMap<>();
        jobs.forEach(needs -> needs.resources().toMap().forEach((name, amount) -> held.merge(name, amount, Long::sum)));
        held.forEach((name, amount) -> assertThat(amount).as(name).isLessThanOrEqualTo(worker.amountOf(name)));
    }
}
