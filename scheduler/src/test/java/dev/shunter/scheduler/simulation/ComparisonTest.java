package dev.shunter.scheduler.simulation;

import static dev.shunter.scheduler.Instances.job;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.scheduler.BruteForce;
import dev.shunter.scheduler.Instances;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ComparisonTest {
    @Property(tries = 500, seed = "21")
    void noBoundExceedsTheOptimumAndNoScheduleBeatsIt(@ForAll long seed, @ForAll boolean exact) {
        Workload workload = Instances.random(seed, 7, 2, exact);
        double optimum = BruteForce.optimum(workload);
        Comparison comparison = compare(workload);
        assertThat(comparison.bounds())
                .allSatisfy(
                        bound -> assertThat(bound.weightedCompletionTime()).isLessThanOrEqualTo(optimum * (1 + 1e-12)));
        assertThat(comparison.runs()).allSatisfy(run -> {
            assertThat(run.summary().weightedCompletionTime()).isGreaterThanOrEqualTo(optimum * (1 - 1e-12));
            assertThat(comparison.ratio(run)).isGreaterThanOrEqualTo(1 - 1e-12);
        });
        assertThat(comparison.proofs())
                .allSatisfy(proof -> assertThat(proof.ratio()).isLessThanOrEqualTo(368.0 / 51 + 1e-9));
    }

    @Property(tries = 150, seed = "22")
    void everyScheduleIsFeasible(@ForAll long seed) {
        Workload workload = Instances.random(seed, 60, 3, false);
        for (Comparison.Run run : Comparison.of(
                        workload, PoolSettings.DEFAULT_OLDEST_SHARE, false, () -> () -> false, done -> {})
                .runs()) {
            Instances.assertFeasible(run.schedule());
        }
    }

    @Test
    void pricesSeeTheQueueThatTheFloorMisses() {
        List<Job> jobs = IntStream.range(0, 20)
                .mapToObj(i -> job("j" + i, 0, 1, "m", 10))
                .toList();
        Comparison comparison = compare(Workload.of(Instances.oneEach("m"), jobs));
        assertThat(comparison.bounds().get(0).weightedMeanFlowTime()).isEqualTo(10);
        assertThat(comparison.bestBound().weightedMeanFlowTime()).isBetween(100.0, 105.0);
    }

    @ParameterizedTest
    @CsvSource({
        "ROUND_ROBIN,     slow-1 0 20;fast-1 1 9;slow-1 20 38;fast-1 9 10",
        "SHORTEST_QUEUE,  fast-1 0 10;slow-1 1 17;fast-1 10 19;slow-1 17 19",
        "EARLIEST_FINISH, fast-1 0 10;slow-1 1 17;fast-1 10 19;slow-1 17 19",
        "SHARED_FIFO,     fast-1 0 10;slow-1 1 17;fast-1 10 19;slow-1 17 19",
        "SHARED_WSPT,     fast-1 0 10;slow-1 1 17;fast-1 11 20;fast-1 10 11"
    })
    void baselinesFollowTheirRules(Baseline baseline, String rows) {
        Workload workload = Workload.of(
                Instances.oneEach("slow", "fast"),
                List.of(
                        job("a", 0, 1, "slow", 20, "fast", 10),
                        job("b", 1, 1, "slow", 16, "fast", 8),
                        job("c", 2, 1, "slow", 18, "fast", 9),
                        job("d", 3, 1, "slow", 2, "fast", 1)));
        assertThat(String.join(";", Instances.rows(baseline.run(workload))).replaceAll("000000\\b", ""))
                .isEqualTo(rows);
    }

    @ParameterizedTest
    @EnumSource(names = {"SHARED_WSPT", "BACKFILL"})
    void aBaselineGoesByWhatHasBeenLearntFromItsRuns(Baseline baseline) {
        int slots = baseline == Baseline.BACKFILL ? 2 : 1;
        List<Job> jobs = List.of(
                learnt("long", 0, 1000, 1),
                learnt("short", 1000, 1, 1),
                learnt("long", 2000, 1000, 1),
                learnt("long", 2001, 1000, slots),
                learnt("short", 2002, 1, 1));
        Schedule schedule = baseline.run(Workload.of(List.of(MachineGroup.ofWorkers("m", 1, slots)), jobs));

        assertThat(schedule.start(4)).isLessThan(schedule.start(3));
    }

    private static Job learnt(String kind, long release, long time, int slots) {
        RunTimes times = RunTimes.exactly(Map.of("m", time * Instances.SECOND)).hidden();
        return new Job(
                kind + release,
                release * Instances.SECOND,
                1,
                times,
                0,
                JobLaunch.PLAIN,
                Traits.of(kind, 1, null, slots),
                Ties.NONE);
    }

    @Test
    void backfillFillsOnlyTheGapsThatDoNotDelayTheOldestJob() {
        // The second job reserves 4 of the 5 machines from 10 s.
        List<Job> jobs = List.of(
                wide("a", 10, 2),
                wide("b", 5, 4),
                wide("spare", 50, 1),
                wide("too-long", 11, 1),
                wide("in-time", 10, 2));
        Schedule schedule = Baseline.BACKFILL.run(Workload.of(List.of(MachineGroup.ofWorkers("m", 1, 5)), jobs));
        assertThat(IntStream.range(0, 5).mapToLong(job -> schedule.start(job) / Instances.SECOND))
                .containsExactly(0L, 10L, 0L, 15L, 0L);
    }

    @Test
    void pricesChargeAJobForEachSlot() {
        List<Job> jobs =
                IntStream.range(0, 20).mapToObj(i -> wide("j" + i, 10, 4)).toList();
        Comparison comparison = compare(Workload.of(List.of(MachineGroup.ofWorkers("m", 1, 4)), jobs));
        assertThat(comparison.runs()).extracting(Comparison.Run::policy).containsExactly("auto", "backfill");
        assertThat(comparison.bestBound().weightedMeanFlowTime()).isBetween(100.0, 105.0);
    }

    private static Job wide(String id, int seconds, int slots) {
        return new Job(
                id,
                0,
                Instances.SECOND,
                RunTimes.exactly(Map.of("m", seconds * Instances.SECOND)),
                0,
                JobLaunch.PLAIN,
                Traits.of(null, 1, null, slots),
                Ties.NONE);
    }

    private static Comparison compare(Workload workload) {
        return Comparison.of(workload, PoolSettings.DEFAULT_OLDEST_SHARE, false, () -> () -> true, done -> {});
    }
}
