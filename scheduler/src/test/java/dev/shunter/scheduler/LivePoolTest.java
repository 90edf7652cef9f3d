package dev.shunter.scheduler;

import static dev.shunter.scheduler.Instances.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LivePoolTest {
    private static final Result SUCCESS = Result.of(Result.Kind.SUCCEEDED);

    private static final Result FAILURE = new Result(Result.Kind.FAILED, 3, "boom", null, null, null);

    private final List<Event> events = new ArrayList<>();
    private final Pool pool =
            Pool.open(PoolSettings.live(Policy.ADAPTIVE), List.of(), 0, (sequence, time, event) -> events.add(event));

    @Test
    void aJobThatNoMachineCanRunWaitsUntilOneJoins() {
        join("w1", "cpu");
        submit("a", 0, "gpu", 5);
        assertThat(of(Event.Held.class)).hasSize(1);
        assertThat(pool.view().held()).isEqualTo(1);
        join("w2", "gpu");
        assertThat(starts()).containsExactly("a#1 on w2-1");
    }

    @Test
    void aLostWorkersJobGetsANewAttemptAndItsLateReportChangesNothing() {
        join("w1", "cpu");
        submit("a", 0, "cpu", 5);
        join("w2", "cpu");
        pool.lose("w1");
        pool.advanceTo(0);
        assertThat(starts()).containsExactly("a#1 on w1-1", "a#2 on w2-1");
        long sequence = pool.sequence();
        pool.finish("w1", "a", 1, SUCCESS);
        pool.finish("w2", "a", 1, SUCCESS);
        pool.finish("w1", "a", 2, SUCCESS);
        assertThat(pool.sequence()).isEqualTo(sequence);
    }

    @Test
    void onlyFailuresUseUpRetries() {
        join("w1", "cpu");
        pool.submit(new Job(
                "a",
                0,
                1,
                RunTimes.exactly(Map.of("cpu", 1L)),
                0,
                new JobLaunch(List.of(), 1, 0, JobLaunch.DEFAULT_MAX_LOST_WORKERS, Map.of()),
                Traits.PLAIN,
                Ties.NONE));
        pool.advanceTo(0);
        pool.lose("w1");
        join("w2", "cpu");
        pool.finish("w2", "a", 2, FAILURE);
        pool.advanceTo(0);
        assertThat(of(Event.Completed.class)).isEmpty();
        pool.finish("w2", "a", 3, FAILURE);
        assertThat(of(Event.Completed.class))
                .extracting(Event.Completed::attempt, Event.Completed::result)
                .containsExactly(tuple(3, FAILURE));
    }

    @Test
    void aCancelledJobKeepsItsMachineUntilItsWorkerReports() {
        join("w1", "cpu");
        submit("a", 0, "cpu", 5);
        submit("b", 0, "cpu", 5);
        pool.change("a", Change.CANCEL);
        pool.advanceTo(SECOND);
        assertThat(starts()).hasSize(1);
        pool.finish("w1", "a", 1, FAILURE);
        pool.advanceTo(SECOND);
        assertThat(of(Event.Completed.class))
                .extracting(completed -> completed.result().kind())
                .containsExactly(Result.Kind.CANCELLED);
        assertThat(starts()).endsWith("b#1 on w1-1");
    }

    @Test
    void jobsBehindAnOverrunMoveToIdleMachinesWithNoInputToPromptThem() {
        join("fast", "fast");
        join("slow1", "slow");
        join("slow2", "slow");
        submit("stuck", 0, "fast", 1);
        submit("b", 0, "fast", 1, "slow", 10);
        submit("c", 0, "fast", 1, "slow", 10);
        assertThat(starts()).hasSize(1);
        while (pool.nextStep() != Long.MAX_VALUE) {
            pool.advanceTo(pool.nextStep());
        }
        assertThat(starts()).containsExactly("stuck#1 on fast-1", "b#1 on slow1-1", "c#1 on slow2-1");
        assertThat(pool.clock()).isLessThan(35 * SECOND);
    }

    @Test
    void underAutoAnOverrunWakesThePoolATenthOfASecondLater() {
        Pool auto =
                Pool.open(PoolSettings.live(Policy.AUTO), List.of(), 0, (sequence, time, event) -> events.add(event));
        auto.join(new Offer("fast", "fast", List.of("fast-1"), null, Set.of(), Resources.NONE, null));
        auto.join(new Offer("slow", "slow", List.of("slow-1"), null, Set.of(), Resources.NONE, null));
        auto.submit(Instances.job("stuck", 0, 1, "fast", 1));
        assertThat(auto.nextWake()).as("a start is urgent").isZero();
        auto.submit(Instances.job("next", 0, 1, "fast", 1, "slow", 10));
        auto.advanceTo(0);
        assertThat(auto.nextWake()).isEqualTo(auto.nextStep() + SECOND / 10);
        while (starts().size() < 2 && auto.clock() < 35 * SECOND) {
            auto.advanceTo(auto.nextWake());
        }
        assertThat(starts()).containsExactly("stuck#1 on fast-1", "next#1 on slow-1");
    }

    @Test
    void machinesAndJobsPastTheLimitsAreRefused() {
        List<String> names =
                IntStream.rangeClosed(0, Limits.MACHINES).mapToObj(i -> "m" + i).toList();
        assertThatThrownBy(() -> pool.join(new Offer("w", "cpu", names, null, Set.of(), Resources.NONE, null)))
                .hasMessageContaining("more than 50000 slots");
        JobLaunch heavy =
                new JobLaunch(List.of("x".repeat(30_000_000)), 0, 0, JobLaunch.DEFAULT_MAX_LOST_WORKERS, Map.of());
        IntConsumer submit = i -> pool.submit(
                new Job("j" + i, 0, 1, RunTimes.exactly(Map.of("cpu", 1L)), 0, heavy, Traits.PLAIN, Ties.NONE));
        IntStream.range(0, 3).forEach(submit);
        assertThatThrownBy(() -> submit.accept(3)).hasMessageContaining("arguments");
    }

    @Test
    void aClosingPoolThatLosesItsWorkerKeepsItsJobs() {
        join("w1", "cpu");
        submit("running", 0, "cpu", 5);
        submit("held", 0, "gpu", 5);
        pool.close();
        pool.advanceTo(0);
        pool.lose("w1");
        pool.advanceTo(SECOND);
        assertThat(of(Event.Completed.class))
                .extracting(completed -> completed.job().id())
                .containsExactly("held");
        join("w2", "cpu");
        assertThat(starts()).endsWith("running#2 on w2-1");
    }

    @Test
    void aWorkerThatComesBackDoesNotEvictItsReplacement() {
        pool.join(new Offer("replacement", "cpu", List.of("m"), null, Set.of(), Resources.NONE, null));
        assertThatThrownBy(() -> pool.join(new Offer("old", "cpu", List.of("m"), "", Set.of(), Resources.NONE, null)))
                .hasMessageContaining("another worker now holds");
        assertThat(pool.workers()).containsExactly("replacement");
    }

    @Test
    void underTightACancelledJobGivesItsTimeBack() {
        Pool tight =
                Pool.open(PoolSettings.live(Policy.TIGHT), List.of(), 0, (sequence, time, event) -> events.add(event));
        tight.join(new Offer("w", "cpu", List.of("m"), null, Set.of(), Resources.NONE, null));
        tight.submit(Instances.job("mistake", 90_000, 1, "cpu", 36_000));
        tight.submit(Instances.job("next", 90_001, 1, "cpu", 1));
        tight.change("mistake", Change.CANCEL);
        tight.finish("w", "mistake", 1, FAILURE);
        tight.advanceTo(tight.clock());
        assertThat(starts()).containsExactly("mistake#1 on m", "next#1 on m");
    }

    private void join(String worker, String machineClass) {
        pool.join(new Offer(worker, machineClass, List.of(worker + "-1"), null, Set.of(), Resources.NONE, null));
        pool.advanceTo(0);
    }

    private void submit(String id, long release, Object... times) {
        pool.submit(Instances.job(id, release, 1, times));
        pool.advanceTo(0);
    }

    private List<String> starts() {
        return of(Event.Started.class).stream()
                .map(start -> start.job().id() + "#" + start.attempt() + " on "
                        + start.run().machine())
                .toList();
    }

    private <T> List<T> of(Class<T> type) {
        return events.stream().filter(type::isInstance).map(type::cast).toList();
    }
}
