package dev.shunter.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Policy;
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

/** A job's arrival, runs and end under {@code auto}, resumable or not, on 10,000 machines in 4 classes. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Fork(
        value = 1,
        jvmArgs = {"-Xms2g", "-Xmx2g", "-XX:+AlwaysPreTouch"})
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up method.
public class Stopping {
    /** With 0, jobs come at random at 95% load. Otherwise this many are unfinished at all times. */
    @Param({"0", "100000"})
    public int backlog;

    @Param({"false", "true"})
    public boolean resumable;

    private SteadyPool steady;

    @Setup
    public void fill() {
        steady = new SteadyPool(Policy.AUTO, 4, 10_000, backlog == 0 ? 0.95 : 0, 1);
        steady = resumable ? steady.resumable() : steady;
        IntStream.range(0, backlog).forEach(i -> steady.fill());
        steady.settle();
    }

    @Benchmark
    public Job decide() {
        return steady.next();
    }

    static void report() throws RunnerException {
        Map<String, Double> micros = Decision.medians(Stopping.class);
        for (int backlog : new int[] {0, 100_000}) {
            double without = requireNonNull(micros.get(backlog + " false"));
            double with = requireNonNull(micros.get(backlog + " true"));
            Benchmarks.print(
                    "%s: %.1f us with no job resumable, %.1f us with all (x%.2f)",
                    backlog == 0 ? "95% load" : backlog + " unfinished", without, with, with / without);
        }
    }
}
