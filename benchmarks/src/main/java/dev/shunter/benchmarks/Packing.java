package dev.shunter.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.Resources;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.runner.RunnerException;

/** A job's arrival, start and end under {@code auto}, with resources and without, on 1,000 workers in 4 classes with 1,000,000 jobs waiting. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Fork(
        value = 1,
        jvmArgs = {"-Xms4g", "-Xmx4g", "-XX:+AlwaysPreTouch"})
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up method.
public class Packing {
    /** Each job takes from one slot to this many, in powers of two. */
    @Param({"1", "16"})
    public int widest;

    /** With these, it also takes from 1G to 64G of memory, and none, one or two GPUs. */
    @Param({"false", "true"})
    public boolean resources;

    private SteadyPool steady;

    @Setup
    public void fill() {
        List<JobNeeds> needs = new ArrayList<>();
        for (int slots = 1; slots <= widest; slots *= 2) {
            for (long gigabytes : new long[] {1, 4, 6, 16, 24, 64}) {
                for (long gpus : new long[] {0, 1, 1, 2}) {
                    needs.add(JobNeeds.of(slots)
                            .with(
                                    resources
                                            ? Resources.of(
                                                    Map.of(Resources.MEMORY, gigabytes << 30, Resources.GPUS, gpus))
                                            : Resources.NONE));
                }
            }
        }
        steady =
                new SteadyPool(Policy.AUTO, 4, 1000, 0, 1, resources ? "x32:memory=256G:gpus=8" : "x32").needing(needs);
        IntStream.range(0, 1_000_000).forEach(i -> steady.fill());
        IntStream.range(0, 50_000).forEach(i -> steady.next());
    }

    @Benchmark
    public Job decide() {
        return steady.next();
    }

    static void report() throws RunnerException {
        Map<String, Double> micros = Decision.medians(Packing.class);
        for (int widest : new int[] {1, 16}) {
            double without = requireNonNull(micros.get(widest + " false"));
            double with = requireNonNull(micros.get(widest + " true"));
            Benchmarks.print(
                    "jobs of up to %d slots: %.1f us without resources, %.1f us with (x%.2f)",
                    widest, without, with, with / without);
        }
    }
}
