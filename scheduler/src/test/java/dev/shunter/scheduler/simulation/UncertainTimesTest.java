package dev.shunter.scheduler.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.shunter.scheduler.Instances;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.simple.RandomSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UncertainTimesTest {
    private static final int JOBS = 30;
    private static final int TRIALS = 3000;
    private static final List<MachineGroup> MACHINES = Instances.oneEach("a", "b");

    @ParameterizedTest
    @CsvSource({"PAPER,0.25", "TIGHT,0.8", "PAPER,2", "TIGHT,5"})
    void meanRealStartsStayWithinHOfNominalOnes(Policy policy, double delta) {
        UniformRandomProvider random = RandomSource.XO_SHI_RO_256_PP.create(7L);
        ContinuousSampler factor = AhrensDieterMarsagliaTsangGammaSampler.of(random, 1 / delta, delta);
        Schedule nominal = run(policy, () -> 1);
        double[] meanStarts = new double[JOBS];
        for (int trial = 0; trial < TRIALS; trial++) {
            Schedule real = run(policy, factor::sample);
            for (int job = 0; job < JOBS; job++) {
                assertThat(real.machine(job)).isEqualTo(nominal.machine(job));
                assertThat(real.start(job)).isGreaterThanOrEqualTo(nominal.start(job));
                meanStarts[job] += (double) real.start(job) / TRIALS;
            }
        }
        double worst = IntStream.range(0, JOBS)
                .mapToDouble(job -> meanStarts[job] / nominal.start(job))
                .max()
                .orElseThrow();
        // The lower end shows that the instance does feel the variance.
        assertThat(worst).isBetween(1 + (Guarantee.h(delta) - 1) / 3, Guarantee.h(delta));
    }

    @Test
    void theGuaranteeFollowsTheRun() {
        RunTimes noisy = new RunTimes(List.of("a"), new long[] {5}, new long[] {7});
        RunTimes exact = RunTimes.exactly(Map.of("a", 5L));
        assertThat(ratio(exact, 0, "2/3")).isEqualTo(7.216);
        assertThat(ratio(exact, 0, "0.5")).isNull();
        assertThat(ratio(noisy, 0, "2/3")).isNull();
        assertThat(ratio(noisy, 0.25, "4/6")).isCloseTo(10.1475, within(1e-9));
        assertThat(ratio(noisy, 3, "2/3")).isCloseTo(31.57, within(1e-9));
    }

    private static Double ratio(RunTimes times, double scv, String c) {
        Workload workload = Workload.of(
                MACHINES, List.of(new Job("j", 0, 1, times, scv, JobLaunch.PLAIN, Traits.PLAIN, Ties.NONE)));
        return Guarantee.of(workload, Policy.PAPER, ReleaseFactor.parse(c)).ratio();
    }

    private static Schedule run(Policy policy, DoubleSupplier factor) {
        Random random = new Random(3);
        List<Job> jobs = new ArrayList<>();
        for (int job = 0; job < JOBS; job++) {
            long[] expected = random.longs(2, 5_000_000, 20_000_000).toArray();
            long[] actual = LongStream.of(expected)
                    .map(time -> Math.round(time * factor.getAsDouble()))
                    .toArray();
            jobs.add(new Job(
                    "j" + job,
                    job * 2_000_000L,
                    1 + random.nextInt(5),
                    new RunTimes(List.of("a", "b"), expected, actual)));
        }
        return Simulation.run(Workload.of(MACHINES, jobs), policy, ReleaseFactor.TWO_THIRDS);
    }
}
