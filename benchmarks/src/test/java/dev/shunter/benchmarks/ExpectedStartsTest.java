package dev.shunter.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import dev.shunter.scheduler.simulation.Workload;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** With right estimates and no later arrivals, nine in ten expected starts are within a tenth of the wait, plus two seconds. */
class ExpectedStartsTest {
    @ParameterizedTest
    @CsvSource({"AUTO, 1, 1", "AUTO, 1, 5", "AUTO, 4, 1", "AUTO, 4, 5", "ADAPTIVE, 1, 1", "PAPER, 1, 1", "TIGHT, 1, 1"})
    void nineInTenAreClose(Policy policy, int widest, int owners) {
        Random random = new Random(7);
        List<Job> jobs = IntStream.range(0, 300)
                .mapToObj(i -> {
                    long time = (long) (20e6 * Math.exp(random.nextGaussian()));
                    return new Job(
                            "j" + i,
                            i * 1_000_000L,
                            1_000_000L * (1 + random.nextInt(3)),
                            RunTimes.exactly(Map.of("fast", time, "slow", time * (1 + random.nextInt(4)))),
                            0,
                            JobLaunch.PLAIN,
                            Traits.of(null, 1, "owner" + random.nextInt(owners), 1 + random.nextInt(widest)),
                            Ties.NONE);
                })
                .toList();
        Workload workload =
                Workload.of(List.of(MachineGroup.ofWorkers("fast", 1, 4), MachineGroup.ofWorkers("slow", 2, 4)), jobs);

        List<ExpectedStarts.Wait> waits = ExpectedStarts.of(workload, policy);

        assertThat(waits).hasSizeGreaterThan(500);

        assertThat(ExpectedStarts.share(waits, ExpectedStarts.Wait::isClose)).isGreaterThanOrEqualTo(0.9);
    }
}
