package dev.shunter.scheduler;

import static dev.shunter.scheduler.Instances.SECOND;
import static dev.shunter.scheduler.Instances.job;
import static dev.shunter.scheduler.Instances.oneEach;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shunter.scheduler.simulation.Simulation;
import dev.shunter.scheduler.simulation.Workload;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class WorkedCasesTest {
    private final Pool pool = Pool.open(
            PoolSettings.replay(Policy.PAPER, ReleaseFactor.TWO_THIRDS),
            oneEach("m"),
            0,
            (sequence, time, event) -> {});

    @Test
    void modifiedReleasesAndAClassThatCannotRunAJob() {
        Workload workload = Workload.of(
                oneEach("cpu", "gpu"),
                List.of(
                        job("a", 0, 1, "cpu", 12, "gpu", 6),
                        job("b", 0, 2, "cpu", 3, "gpu", 9),
                        job("c", 1, 3, "cpu", 9, "gpu", 3),
                        job("d", 2, 1, "cpu", 6),
                        job("e", 14, 1, "cpu", 30, "gpu", 6),
                        job("f", 15, 4, "cpu", 4, "gpu", 3)));
        assertThat(run(workload, Policy.PAPER))
                .containsExactly("gpu-1 5 11", "cpu-1 2 5", "gpu-1 2 5", "cpu-1 5 11", "gpu-1 14 20", "gpu-1 20 23");
        assertThat(run(workload, Policy.TIGHT)).endsWith("gpu-1 14 20", "cpu-1 15 19");
    }

    @Test
    void aLateLowPriorityJobDelaysAnUrgentOne() {
        Workload workload =
                Workload.of(oneEach("m"), List.of(job("urgent", 0, 100, "m", 9), job("filler", 5, 1, "m", 6)));
        assertThat(run(workload, Policy.PAPER)).containsExactly("m-1 11 20", "m-1 5 11");
    }

    @Test
    void onlyTightSeesTheRunningJob() {
        Workload workload = Workload.of(
                oneEach("fast", "slow"),
                List.of(job("long", 1000, 1, "fast", 600, "slow", 900), job("short", 1001, 1, "fast", 10, "slow", 15)));
        assertThat(run(workload, Policy.PAPER)).endsWith("fast-1 1600 1610");
        assertThat(run(workload, Policy.TIGHT)).endsWith("slow-1 1001 1016");
    }

    @Test
    void aRefusedJobLeavesTheClockAlone() {
        pool.submit(job("a", 5, 1, "m", 9));
        assertRefused(job("early", 4, 1, "m", 1), Refusal.Reason.LATE_RELEASE);
        assertRefused(job("alien", 500, 1, "other", 1), Refusal.Reason.NO_MACHINE);
        assertRefused(job("a", 5, 1, "m", 1), Refusal.Reason.DUPLICATE);
        assertThat(pool.clock()).isEqualTo(5 * SECOND);
        pool.close();
        assertRefused(job("b", 6, 1, "m", 1), Refusal.Reason.POOL_CLOSED);
    }

    @Test
    void aJobThatWouldOverflowASumIsRefused() {
        long longest = Limits.RUN_TIME / SECOND;
        LongStream.range(0, Limits.SUM / Limits.RUN_TIME).forEach(i -> pool.submit(job("j" + i, 0, 1, "m", longest)));
        assertRefused(job("straw", 0, 1, "m", 1), Refusal.Reason.LIMIT);
        pool.close();
        pool.advanceTo(0);
        assertThat(pool.clock()).isEqualTo(Limits.SUM + (2 * Limits.RUN_TIME + 2) / 3);
    }

    private void assertRefused(Job job, Refusal.Reason reason) {
        assertThatThrownBy(() -> pool.submit(job))
                .isInstanceOfSatisfying(
                        Refusal.class, refusal -> assertThat(refusal.reason()).isEqualTo(reason));
    }

    private static List<String> run(Workload workload, Policy policy) {
        return Instances.rows(Simulation.run(workload, policy, ReleaseFactor.TWO_THIRDS)).stream()
                .map(row -> row.replaceAll("000000\\b", ""))
                .toList();
    }
}
