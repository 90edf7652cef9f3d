package dev.shunter.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Offer;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import dev.shunter.scheduler.WorkerNames;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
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

/** A job's arrival, start and end on 63 workers of a live pool, while shorter jobs wait for a 64th that stays busy. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Fork(1)
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up method.
public class ChosenWorker {
    private static final long SECOND = 1_000_000;

    @Param({"0", "100000"})
    public int blocked;

    /** The other jobs are Ada's. */
    @Param({"ada", "bob"})
    public String owner;

    private final Deque<Event.Started> running = new ArrayDeque<>();
    private final Random random = new Random(1);
    private Pool pool;
    private int jobs;

    @Setup
    public void fill() {
        pool = Pool.open(PoolSettings.live(Policy.AUTO), List.of(), 0, (sequence, time, event) -> {
            if (event instanceof Event.Started start && !start.run().worker().equals("w0")) {
                running.add(start);
            }
        });
        pool.share(new Note.Shares(true, Map.of()));
        for (int i = 0; i < 64; i++) {
            pool.join(new Offer("w" + i, "cpu", List.of("w" + i + "-1"), null, Set.of(), Resources.NONE, null));
        }
        JobNeeds chosen = JobNeeds.ONE_SLOT.with(WorkerNames.of(List.of("w0"), List.of()));
        IntStream.rangeClosed(0, blocked).forEach(i -> submit(1, owner, chosen));
        IntStream.range(0, 1000).forEach(i -> submit(100 + random.nextInt(100), "ada", JobNeeds.ONE_SLOT));
    }

    private void submit(int seconds, String whose, JobNeeds needs) {
        pool.submit(new Job(
                "j" + jobs++,
                pool.clock(),
                SECOND,
                RunTimes.onAnyClass(seconds * SECOND),
                0,
                JobLaunch.PLAIN,
                Traits.of(null, 1, whose, needs),
                Ties.NONE));
        pool.advanceTo(pool.clock());
    }

    /** It throws once the other workers have found nothing to start. */
    @Benchmark
    public void decide() {
        Event.Started run = running.remove();
        pool.advanceTo(pool.clock() + SECOND);
        pool.finish(run.run().worker(), run.job().id(), 1, Result.of(Result.Kind.SUCCEEDED));
        submit(100 + random.nextInt(100), "ada", JobNeeds.ONE_SLOT);
    }

    static void report() throws RunnerException {
        Map<String, Double> micros = Decision.medians(ChosenWorker.class);
        for (String owner : List.of("ada", "bob")) {
            double without = requireNonNull(micros.get("0 " + owner));
            double with = requireNonNull(micros.get("100000 " + owner));
            Benchmarks.print(
                    "%.2f us, and %.2f us beside 100,000 of %s's jobs for a busy worker (x%.2f)",
                    without, with, owner, with / without);
        }
    }
}
