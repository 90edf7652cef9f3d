package dev.shunter.benchmarks;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.LearntEstimate;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** A completion that changes the estimate of 100,000 waiting jobs, against an ordinary one. Each includes the next start. */
final class Revision {
    private static final int WAITING = 100_000;
    private static final int ROUNDS = 15;
    private static final int COMPLETIONS = 5000;
    private static final List<String> CLASSES = List.of("a", "b", "c", "d");

    private final Random random = new Random(1);
    private final boolean learnt;
    private final Pool pool;
    private int made;
    private int completed;

    private Revision(boolean learnt) {
        this.learnt = learnt;
        List<MachineGroup> machines =
                CLASSES.stream().map(name -> new MachineGroup(name, 16)).toList();
        this.pool = Pool.open(
                PoolSettings.replay(Policy.AUTO, ReleaseFactor.TWO_THIRDS),
                machines,
                0,
                (sequence, time, event) -> completed += event instanceof Event.Completed ? 1 : 0);
        IntStream.range(0, WAITING).forEach(i -> submit());
    }

    static void report() {
        Revision ordinary = new Revision(false);
        Revision revising = new Revision(true);
        List<Double> usual = new ArrayList<>();
        List<Double> changed = new ArrayList<>();
        for (int round = 0; round < 2 * ROUNDS; round++) {
            usual.add(ordinary.round());
            changed.add(revising.round());
        }
        double one = Benchmarks.median(usual.subList(ROUNDS, 2 * ROUNDS));
        double other = Benchmarks.median(changed.subList(ROUNDS, 2 * ROUNDS));
        Benchmarks.print("ordinary %.1f us, changing the estimate %.1f us (x%.1f)", one, other, other / one);
    }

    /** The mean microseconds of the completions that count: with learnt times, those that changed the estimate. */
    private double round() {
        long nanos = 0;
        int counted = 0;
        while (counted < COMPLETIONS) {
            List<Double> before = units();
            int target = completed + 1;
            long start = System.nanoTime();
            while (completed < target) {
                pool.step(Limits.RELEASE);
            }
            pool.advanceTo(pool.clock() + 1);
            long took = System.nanoTime() - start;
            if (completed == target && (!learnt || !units().equals(before))) {
                nanos += took;
                counted++;
            }
            while (made - completed < WAITING) {
                submit();
            }
        }
        return nanos / 1e3 / counted;
    }

    private List<Double> units() {
        return pool.estimates().stream()
                .flatMap(kind -> kind.classes().stream())
                .map(LearntEstimate.OnClass::timePerUnit)
                .toList();
    }

    /** All are of one kind, and their real times are so uneven that nearly every run moves its estimate. */
    private void submit() {
        double size = Math.exp(random.nextGaussian());
        long[] times = new long[CLASSES.size()];
        Arrays.setAll(times, i -> (long) (60e6 * size * Math.exp(random.nextGaussian())));
        RunTimes given = new RunTimes(CLASSES, times, times);
        pool.submit(new Job(
                "j" + made++,
                pool.clock(),
                1_000_000L * (1 + random.nextInt(5)),
                learnt ? given.hidden() : given,
                0,
                JobLaunch.PLAIN,
                Traits.of("kind", size, null, 1),
                Ties.NONE));
    }
}
