package dev.shunter.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.Ratios;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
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
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * One decision. With many machines it is measured with the job's start and completion, since those keep the machines'
 * index up to date.
 */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 1, time = 1)
@Measurement(iterations = 5, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Fork(
        value = 1,
        jvmArgs = {"-Xms2g", "-Xmx2g", "-XX:+AlwaysPreTouch"})
@SuppressWarnings("NullAway.Init") // JMH calls the set-up methods.
public class Decision {
    private static final int PASSES = 3;
    /** 64 machines in 4 classes, with a backlog. */
    @State(Scope.Thread)
    public static class Deep {
        @Param({"paper", "tight", "adaptive", "auto"})
        public String policy;

        @Param({"100000", "1000000"})
        public int waiting;

        SteadyPool steady;

        @Setup
        public void fill() {
            steady = new SteadyPool(Policy.labelled(policy), 4, 64, 0, 1);
            IntStream.range(0, waiting).forEach(i -> steady.fill());
        }
    }

    /** Many machines in 8 classes, 70% of them busy. */
    @State(Scope.Thread)
    public static class Wide {
        @Param({"paper", "tight", "adaptive", "auto"})
        public String policy;

        @Param({"1000", "10000"})
        public int machines;

        SteadyPool steady;

        @Setup
        public void settle() {
            steady = new SteadyPool(Policy.labelled(policy), 8, machines, 0.7, 1).settle();
        }
    }

    /** 64 machines in 4 classes and 100,000 waiting, under fair shares. */
    @State(Scope.Thread)
    public static class Shared {
        @Param({"1", "1000"})
        public int owners;

        SteadyPool steady;

        @Setup
        public void fill() {
            steady = new SteadyPool(Policy.AUTO, 4, 64, 0, 1).sharedBy(owners);
            IntStream.range(0, 100_000).forEach(i -> steady.fill());
        }
    }

    /** The same 100,000 jobs on 64 machines, in plain lists. */
    @State(Scope.Thread)
    public static class Lists {
        record Waiting(long weight, long time) {}

        final SteadyPool source = new SteadyPool(Policy.PAPER, 4, 64, 0, 1);
        final List<List<Waiting>> queues = IntStream.range(0, 64)
                .mapToObj(machine -> Stream.generate(source::sample)
                        .limit(100_000 / 64)
                        .map(job -> new Waiting(job.weight(), job.times().expected(machine / 16)))
                        .toList())
                .toList();
    }

    @Benchmark
    public @Nullable Cost deep(Deep state) {
        return state.steady.pool.quote(state.steady.sample());
    }

    @Benchmark
    public Job wide(Wide state) {
        return state.steady.next();
    }

    @Benchmark
    public Job shared(Shared state) {
        return state.steady.next();
    }

    @Benchmark
    public double scan(Lists state) {
        Job job = state.source.sample();
        double least = Double.POSITIVE_INFINITY;
        for (int machine = 0; machine < 64; machine++) {
            long time = job.times().expected(machine / 16);
            long ahead = 0;
            long behind = 0;
            for (Lists.Waiting other : state.queues.get(machine)) {
                if (Ratios.compare(other.weight(), other.time(), job.weight(), time) >= 0) {
                    ahead += other.time();
                } else {
                    behind += other.weight();
                }
            }
            least = Math.min(least, (double) job.weight() * (time + ahead) + (double) time * behind);
        }
        return least;
    }

    /** In microseconds, by the values of the parameters, sorted and with blanks between. */
    static Map<String, Double> medians(Class<?> benchmarks) throws RunnerException {
        // Whole passes, one after another, so that a slow spell of the machine falls on both sides of each ratio.
        Map<String, List<Double>> passes = new HashMap<>();
        Options options = new OptionsBuilder()
                .include(benchmarks.getName())
                .verbosity(VerboseMode.SILENT)
                .shouldFailOnError(true)
                .build();
        for (int pass = 0; pass < PASSES; pass++) {
            for (RunResult result : new Runner(options).run()) {
                String key = result.getParams().getParamsKeys().stream()
                        .map(result.getParams()::getParam)
                        .sorted()
                        .collect(Collectors.joining(" "));
                passes.computeIfAbsent(key, unused -> new ArrayList<>())
                        .add(result.getPrimaryResult().getStatistics().getPercentile(50));
            }
        }
        Map<String, Double> micros = new HashMap<>();
        passes.forEach((key, values) -> micros.put(key, Benchmarks.median(values)));
        return micros;
    }

    static void report() throws RunnerException {
        Map<String, Double> micros = medians(Decision.class);
        double scan = requireNonNull(micros.get(""));
        Benchmarks.print("scanning 100,000 waiting: %.0f us", scan);
        double alone = requireNonNull(micros.get("1"));
        double among = requireNonNull(micros.get("1000"));
        Benchmarks.print("fair shares: one owner %.2f us, 1,000 owners %.2f us (x%.2f)", alone, among, among / alone);
        for (Policy policy : Policy.values()) {
            double[] us = Stream.of(100_000, 1_000_000, 1000, 10_000)
                    .mapToDouble(size -> requireNonNull(micros.get(size + " " + policy.label())))
                    .toArray();
            Benchmarks.print(
                    "%-8s 100,000 waiting %.2f us (%.0f times faster), 1,000,000 %.2f us (x%.2f); 1,000 machines %.2f us, 10,000 %.2f us (x%.2f)",
                    policy.label(), us[0], scan / us[0], us[1], us[1] / us[0], us[2], us[3], us[3] / us[2]);
        }
    }
}
