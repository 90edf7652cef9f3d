package dev.shunter.scheduler.simulation;

import static dev.shunter.scheduler.Instances.job;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.scheduler.BruteForce;
import dev.shunter.scheduler.Instances;
import dev.shunter.scheduler.Job;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
        for (Comparison.Run run :
                Comparison.of(workload, () -> () -> false, done -> {}).runs()) {
            Schedule schedule = run.schedule();
            long[] free = new long[schedule.machineNames().size()];
            IntStream.range(0, workload.size())
                    .boxed()
                    .sorted(Comparator.comparingLong(schedule::start))
                    .forEach(job -> {
                        int machine = schedule.machine(job);
                        assertThat(schedule.start(job))
                                .isGreaterThanOrEqualTo(Math.max(free[machine], workload.release(job)));
                        assertThat(schedule.completion(job) - schedule.start(job))
                                .isPositive()
                                .isEqualTo(workload.actual(job, schedule.groupOf(machine)));
                        free[machine] = schedule.completion(job);
                    });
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

    private static Comparison compare(Workload workload) {
        return Comparison.of(workload, () -> () -> true, done -> {});
    }
}
