package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.scheduler.simulation.Schedule;
import dev.shunter.scheduler.simulation.Simulation;
import dev.shunter.scheduler.simulation.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Short jobs keep coming at 120% of what 16 machines can do, for as long as the bound of docs/algorithm.md and twice again. */
class StarvationTest {
    private static final long SECOND = Instances.SECOND;
    private static final long LONGEST_SHORT_JOB = 60 * SECOND;
    private static final List<MachineGroup> MACHINES = List.of(MachineGroup.ofWorkers("m", 2, 8));

    @ParameterizedTest
    @CsvSource({"1, true", "8, true", "1, false", "8, false"})
    void aLongOrWideJobStartsWithinTheBound(int slots, boolean timesGiven) {
        Job big = job("big", 1000 * SECOND, 3600 * SECOND, Traits.of("long", 1, "bob", slots), timesGiven);
        // Learnt times are often wrong, which matters only to a job that needs a reservation.
        assertThat(waitOf(big, List.of(), 0.1, timesGiven))
                .isLessThanOrEqualTo(timesGiven || slots == 1 ? bound(1, 2) : boundWithWrongTimes(16));
    }

    @ParameterizedTest
    @CsvSource({"1", "8"})
    void withNoShareALongJobDoesStarve(int slots) {
        Job big = job("big", 1000 * SECOND, 3600 * SECOND, Traits.of(null, 1, "bob", slots), true);
        assertThat(waitOf(big, List.of(), 0, true, false)).isGreaterThan(bound(1, 2));
    }

    @Test
    void theStreamsOwnLongJobWaitsOnlyForThatOwnersOlderJobs() {
        Job big = job("big", 20 * SECOND, 3600 * SECOND, Traits.of(null, 1, "ann", 8), true);
        // Some 13 jobs have come by then.
        assertThat(waitOf(big, List.of(), 0.1, true)).isLessThanOrEqualTo(bound(14, 1));
    }

    @Test
    void oneOwnersJobDoesNotWaitForAnothersTenThousand() {
        List<Job> flood = IntStream.range(0, 10_000)
                .mapToObj(i -> job("flood" + i, 0, 30 * SECOND, Traits.of(null, 1, "ann", 1), true))
                .toList();
        Job single = job("single", 100 * SECOND, 45 * SECOND, Traits.of(null, 1, "bob", 1), true);
        assertThat(waitOf(single, flood, 0.1, true)).isLessThanOrEqualTo(bound(1, 2));
    }

    @Property(tries = 60, seed = "1")
    void aWideJobStartsWithinTheBoundThoughEveryJobOverruns(@ForAll long seed) {
        Random random = new Random(seed);
        int workers = 1 + random.nextInt(2);
        int slots = 2 + random.nextInt(7);
        double load = 0.6 + random.nextDouble();
        long shortfall = 2L << random.nextInt(10);
        long release = random.nextLong(5 * LONGEST_SHORT_JOB);
        long bound = boundWithWrongTimes(workers * slots);
        List<Job> jobs = new ArrayList<>();
        for (long time = 0; time < release + bound + SECOND; time += (long) (30 * SECOND / (load * workers * slots))) {
            long actual = 1 + random.nextLong(LONGEST_SHORT_JOB);
            RunTimes times = new RunTimes(List.of("m"), new long[] {actual / shortfall}, new long[] {actual});
            jobs.add(new Job(
                    "short" + time, time, SECOND, times, 0, JobLaunch.PLAIN, Traits.of(null, 1, "ann", 1), Ties.NONE));
        }
        Job wide = job("wide", release, 3600 * SECOND, Traits.of("long", 1, "bob", slots), random.nextBoolean());
        jobs.add(wide);

        assertThat(waitIn(
                        Workload.of(List.of(MachineGroup.ofWorkers("m", workers, slots)), jobs),
                        wide,
                        0.1,
                        random.nextBoolean()))
                .isLessThanOrEqualTo(bound);
    }

    /** k O (4 + 2 W / (s N)) P, where the other jobs have one slot. */
    private static long bound(int place, int owners) {
        return (long) (place * owners * (4 + 2 / (0.1 * 16)) * LONGEST_SHORT_JOB);
    }

    /** k O (40 + 2 W / (s N)) P, for the first job of one of two owners. */
    private static long boundWithWrongTimes(int machines) {
        return (long) (2 * (40 + 2 / (0.1 * machines)) * LONGEST_SHORT_JOB);
    }

    /** The longer, with fair shares and without. */
    private static long waitOf(Job watched, List<Job> others, double share, boolean timesGiven) {
        return Math.max(
                waitOf(watched, others, share, timesGiven, false), waitOf(watched, others, share, timesGiven, true));
    }

    private static long waitOf(Job watched, List<Job> others, double share, boolean timesGiven, boolean fair) {
        Random random = new Random(1);
        List<Job> jobs = new ArrayList<>(others);
        for (long time = 0; time < watched.release() + 3 * bound(14, 1); time += (long) (30 * SECOND / (1.2 * 16))) {
            jobs.add(job(
                    "short" + time,
                    time,
                    1 + random.nextLong(LONGEST_SHORT_JOB),
                    Traits.of("short", 1, "ann", 1),
                    timesGiven));
        }
        jobs.add(watched);
        return waitIn(Workload.of(MACHINES, jobs), watched, share, fair);
    }

    private static long waitIn(Workload workload, Job watched, double share, boolean fair) {
        Schedule schedule = Simulation.run(
                workload,
                PoolSettings.replay(Policy.AUTO, ReleaseFactor.TWO_THIRDS).withOldestShare(share),
                fair,
                done -> {});
        int index = IntStream.range(0, workload.size())
                .filter(j -> workload.id(j).equals(watched.id()))
                .findFirst()
                .orElseThrow();
        return schedule.start(index) - watched.release();
    }

    private static Job job(String id, long release, long time, Traits traits, boolean timeGiven) {
        RunTimes times = RunTimes.exactly(Map.of("m", time));
        return new Job(id, release, SECOND, timeGiven ? times : times.hidden(), 0, JobLaunch.PLAIN, traits, Ties.NONE);
    }
}
