package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SafeguardsTest {
    private static final RunTimes TWO_SECONDS = RunTimes.onAnyClass(2 * Instances.SECOND);

    private LiveDriver live;
    private final Map<Event.Started, Long> ends = new LinkedHashMap<>();
    private int seen;

    private void open(Policy policy) {
        live = new LiveDriver(policy);
        live.pass(100);
    }

    @ParameterizedTest
    @EnumSource
    void withRetriesNoJobIsLostToBrokenWorkers(Policy policy) {
        open(policy);
        live.join("bad", "cpu", 1);
        live.join("good", "cpu", 4);
        live.join("worse", "cpu", 1);
        submit("j", 60, 2);
        play(start -> !start.run().worker().equals("good"));
        assertThat(live.pool.view().header().totals().succeeded()).isEqualTo(60);
    }

    @ParameterizedTest
    @EnumSource
    void withoutRetriesFewAreEvenJustAfterABadBatch(Policy policy) {
        open(policy);
        live.join("good", "cpu", 4);
        submit("doomed", 50, 0);
        play(start -> true);
        live.pass(1);
        live.join("bad", "cpu", 1);
        submit("j", 60, 0);
        play(start -> start.run().worker().equals("bad"));
        assertThat(live.pool.view().header().totals().failed() - 50).isBetween(3L, 5L);
    }

    @ParameterizedTest
    @EnumSource
    void jobsThatFailEverywhereEndPromptlyAndLeaveEveryWorkerIn(Policy policy) {
        for (int workers : List.of(1, 2, 7)) {
            open(policy);
            seen = 0;
            IntStream.range(0, workers).forEach(i -> live.join("w" + i, "cpu", 1 + i));
            live.join("cannot-run-them", "gpu", 1);
            long from = live.pool.clock();
            IntStream.range(0, 200)
                    .forEach(i -> live.submit(
                            "j" + i,
                            RunTimes.exactly(Map.of("cpu", 50_000L)),
                            Traits.PLAIN,
                            new JobLaunch(List.of(), 1, 0, JobLaunch.DEFAULT_MAX_LOST_WORKERS, Map.of())));
            play(start -> true);
            assertThat(live.pool.clock() - from)
                    .isLessThanOrEqualTo(21 * Instances.SECOND / workers + Instances.SECOND);
            assertThat(live.pool.view().workers()).allMatch(worker -> worker.reason() == null);
        }
    }

    @Test
    void whereJobsOftenFailHealthyWorkersAreRarelySetAside() {
        open(Policy.AUTO);
        IntStream.range(0, 5).forEach(i -> live.join("w" + i, "cpu", 1));
        Random random = new Random(1);
        submit("j", 2000, 0);
        play(start -> random.nextInt(3) == 0);
        assertThat(changes(Event.Membership.SET_ASIDE)).hasSizeLessThan(8);
    }

    @Test
    void pausesGrowUntilAnOperatorPutsItBack() {
        open(Policy.AUTO);
        live.join("good", "cpu", 1);
        live.join("bad", "cpu", 1);
        submit("j", 20, 0);
        failOn("bad", 3);
        for (int pause : List.of(30, 60, 120)) {
            int before = changes(Event.Membership.RESUMED).size();
            live.pass(pause - 1);
            assertThat(changes(Event.Membership.RESUMED)).hasSize(before);
            live.pass(1);
            failOn("bad", 1);
        }
        assertThat(live.pool.view().workers())
                .extracting(PoolView.WorkerView::reason)
                .containsExactly("it failed 6 jobs in a row, and other workers did not");
        live.pool.resume(List.of("bad-1"));
        live.pass(0);
        failOn("bad", 2);
        assertThat(live.pool.view().workers().get(0).reason()).isNull();
    }

    @ParameterizedTest
    @EnumSource
    void anUnwellWorkerSpendsNoRetryAndGetsNothingUntilItIsWell(Policy policy) {
        open(policy);
        live.join("w", "cpu", 1);
        submit("j", 1, 0);
        live.pool.reportFault("w", "the disk is full");
        live.finish("j0", Result.Kind.CANCELLED);
        live.pass(1000);
        assertThat(live.all(Event.Started.class)).hasSize(1);
        live.pool.reportFault("w", null);
        live.pass(0);
        assertThat(live.startOf("j0").attempt()).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"AUTO,0", "AUTO,3", "PAPER,1", "TIGHT,2", "ADAPTIVE,3"})
    void aJobThatKillsItsWorkerFailsAndItsNeighboursDoNot(Policy policy, int killer) {
        open(policy);
        submit("j", 4, 0);
        for (int round = 0; round < 20 && live.pool.view().unfinished() > 0; round++) {
            live.join("w" + round, "cpu", 4);
            for (List<String> running = running();
                    !running.isEmpty() && !running.contains("j" + killer);
                    running = running()) {
                live.pass(2);
                running.forEach(job -> live.finish(job, Result.Kind.SUCCEEDED));
            }
            live.pool.lose("w" + round);
            live.pass(0);
        }
        assertThat(live.pool.view().header().totals().succeeded()).isEqualTo(3);
        Event.Completed end =
                live.last(Event.Completed.class, each -> each.job().id().equals("j" + killer));
        assertThat(end.attempt()).isEqualTo(5);
        assertThat(end.ending().reason()).isEqualTo(Ending.Reason.LOST_WORKERS);
    }

    @Test
    void retriesThatWaitForABusyWorkerDoNotHideOtherJobsFromAnIdleOne() {
        open(Policy.AUTO);
        live.join("busy", "cpu", 1);
        live.submit("long", TWO_SECONDS, Traits.of("other", 1, null, 1));
        live.join("free", "cpu", 1);
        submit("j", 200, 1);
        live.submit("good", RunTimes.onAnyClass(10 * Instances.SECOND), Traits.PLAIN);
        while (live.startOf("good") == null) {
            failOn("free", 1);
        }
        assertThat(live.startOf("good").run().worker()).isEqualTo("free");
    }

    @Test
    void aJobDoesNotWaitForOneThatNoWorkerCanRun() {
        open(Policy.AUTO);
        live.join("w", "gpu", 2);
        live.submit(
                "a", RunTimes.exactly(Map.of("gpu", 5L)), Traits.PLAIN, new JobLaunch(List.of(), 0, 0, 2, Map.of()));
        submit("j", 1, 0);
        live.pool.lose("w");
        live.join("other", "cpu", 1);
        assertThat(running()).containsExactly("j0");
    }

    @Test
    void workersThatLeaveInOrderCountAgainstNobody() {
        open(Policy.AUTO);
        submit("j", 1, 0);
        for (int round = 0; round < 9; round++) {
            live.join("w" + round, "cpu", 1);
            live.pool.leave(List.of("w" + round + "-1"), "w" + round);
        }
        assertThat(live.all(Event.Requeued.class))
                .hasSize(9)
                .allMatch(requeue -> requeue.setbacks().lostWorkers() == 0);
    }

    private void submit(String prefix, int jobs, int retries) {
        IntStream.range(0, jobs)
                .forEach(i -> live.submit(
                        prefix + i,
                        TWO_SECONDS,
                        Traits.PLAIN,
                        new JobLaunch(List.of(), retries, 0, JobLaunch.DEFAULT_MAX_LOST_WORKERS, Map.of())));
    }

    private List<String> running() {
        return live.pool.view().machines().stream()
                .map(PoolView.MachineView::job)
                .filter(Objects::nonNull)
                .toList();
    }

    private void failOn(String worker, int jobs) {
        for (int i = 0; i < jobs; i++) {
            String job = live.last(
                            Event.Started.class, start -> start.run().worker().equals(worker))
                    .job()
                    .id();
            assertThat(running()).contains(job);
            live.finish(job, Result.Kind.FAILED);
        }
    }

    private List<Event.MachineChanged> changes(Event.Membership change) {
        return live.all(Event.MachineChanged.class).stream()
                .filter(event -> event.change() == change)
                .toList();
    }

    /** Plays the workers until all jobs have ended. A run fails after 50 ms, or succeeds after 2 s. */
    private void play(Predicate<Event.Started> fails) {
        for (int ticks = 0; live.pool.view().unfinished() > 0; ticks++) {
            assertThat(ticks).isLessThan(100_000);
            while (seen < live.events.size()) {
                if (live.events.get(seen++) instanceof Event.Started start) {
                    ends.put(start, start.run().start() + (fails.test(start) ? 50_000 : 2_000_000));
                }
            }
            live.pass(0.05);
            ends.entrySet().removeIf(run -> {
                if (run.getValue() <= live.pool.clock()) {
                    live.finish(
                            run.getKey().job().id(),
                            run.getValue() - run.getKey().run().start() == 50_000
                                    ? Result.Kind.FAILED
                                    : Result.Kind.SUCCEEDED);
                }
                return run.getValue() <= live.pool.clock();
            });
        }
    }
}
