package dev.shunter.benchmarks;

import dev.shunter.generator.Generator;
import dev.shunter.generator.Recipe;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import dev.shunter.trace.Machines;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A pool and jobs that keep it in a steady state: either Poisson arrivals at a real load, or a fixed backlog that gets
 * one job for each that completes. Sizes are log-normal, classes are unlike, and estimates are exact.
 */
final class SteadyPool {
    /** Past the time in which paper and tight delay jobs. */
    private static final long START = 10_000_000_000_000L;

    /** For each set of machines. A thousand pools cannot each have their own. */
    private static final Map<Machines, List<Job>> SAMPLES = new ConcurrentHashMap<>();

    final List<MachineGroup> machines;
    final Pool pool;

    private final List<Job> samples;
    private final Random random;
    private final double load;
    private long made;
    private long unfinished;
    private double meanRun = 300e6;
    private final int size;
    private List<Traits> traits = List.of(Traits.PLAIN);

    /** With a load of 0, {@link #next} keeps the backlog that {@link #fill} made. */
    SteadyPool(Policy policy, int classes, int size, double load, long seed) {
        this(policy, classes, size, load, seed, "");
    }

    /** The same, for this many workers of a shape like {@code x32:gpus=8}. */
    SteadyPool(Policy policy, int classes, int size, double load, long seed, String shape) {
        this.random = new Random(seed);
        this.size = size;
        this.load = load;
        Machines spec = Machines.parse(IntStream.range(0, classes)
                .mapToObj(i -> "c" + i + "=" + size / classes + shape.replaceFirst("(?=:|$)", "@" + (1 + i / 4.0)))
                .collect(Collectors.joining(",")));
        this.machines = spec.groups();
        this.samples = SAMPLES.computeIfAbsent(spec, SteadyPool::samplesFor);
        this.pool = Pool.open(
                PoolSettings.replay(policy, ReleaseFactor.TWO_THIRDS), machines, 0, (sequence, time, event) -> {
                    if (event instanceof Event.Completed) {
                        unfinished--;
                    } else if (event instanceof Event.Started start) {
                        // The rate follows how long jobs take, which depends on how well the policy places them.
                        meanRun += (start.run().expectedTime() - meanRun) / 20_000;
                    }
                });
        pool.advanceTo(START);
    }

    private static List<Job> samplesFor(Machines machines) {
        List<Long> weights = List.of(1_000_000L, 2_000_000L, 5_000_000L);
        List<Job> jobs = new ArrayList<>();
        new Generator(new Recipe(1 << 15, machines, 1, 600_000_000, 1, 1, 0.5, 0, weights, 0, 1))
                .forEachRemaining(jobs::add);
        return jobs;
    }

    /** Lets enough jobs through for the queues and the rate of arrivals to reach their steady state. */
    SteadyPool settle() {
        IntStream.range(0, 150_000).forEach(i -> next());
        return this;
    }

    /** Has its jobs come from this many owners, at random, under fair shares. */
    SteadyPool sharedBy(int count) {
        traits = IntStream.range(0, count)
                .mapToObj(owner -> Traits.of(null, 1, "owner" + owner, 1))
                .toList();
        pool.share(new Note.Shares(true, Map.of()));
        return this;
    }

    /** Has each job need one of these, at random. */
    SteadyPool needing(List<JobNeeds> needs) {
        traits = needs.stream().map(Traits.PLAIN::withNeeds).toList();
        return this;
    }

    /** Has all its jobs be resumable, at a hundredth of their mean time for each stop. */
    SteadyPool resumable() {
        traits = traits.stream().map(traits -> traits.withResumable(true)).toList();
        pool.setStopCost(3_000_000);
        return this;
    }

    /** Takes over the rate of arrivals from a settled pool, since a pool with few jobs would not find it. */
    void paceLike(SteadyPool settled) {
        meanRun = settled.meanRun;
    }

    /** Adds a job and lets no time pass. */
    Job fill() {
        return submit(pool.clock());
    }

    /** Lets time pass until the next job is due, and submits it. */
    Job next() {
        if (load > 0) {
            return submit(pool.clock() + (long) (-Math.log(1 - random.nextDouble()) * meanRun / (load * size)));
        }
        for (long before = unfinished; unfinished == before; ) {
            pool.step(Limits.RELEASE);
        }
        return fill();
    }

    Job sample() {
        return samples.get(random.nextInt(samples.size()));
    }

    private Job submit(long release) {
        Job sample = sample();
        // A weight of its own keeps the samples from being the few recurring sizes that the scheduler can cache.
        Job job = new Job(
                "j" + made++,
                release,
                sample.weight() + random.nextInt(1000),
                sample.times(),
                0,
                JobLaunch.PLAIN,
                traits.get(traits.size() == 1 ? 0 : random.nextInt(traits.size())),
                Ties.NONE);
        unfinished++;
        pool.submit(job);
        return job;
    }
}
