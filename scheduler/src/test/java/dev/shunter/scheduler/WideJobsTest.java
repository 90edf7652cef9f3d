package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WideJobsTest {
    private final LiveDriver live =
            new LiveDriver(PoolSettings.live(Policy.AUTO).withOldestShare(0));

    @Test
    void aJobGoesToTheFullestWorkerWithRoom() {
        live.join("a", "gpu", 4);
        live.join("b", "gpu", 4);
        submit("three", 100, 3);
        submit("two", 100, 2);
        submit("one", 100, 1);
        assertThat(live.all(Event.Started.class))
                .extracting(start -> String.join(" ", start.run().machines()))
                .containsExactly("a-1 a-2 a-3", "b-1 b-2", "a-4");
        assertThat(live.pool.view().running()).isEqualTo(3);
    }

    @Test
    void othersUseAReservedWorkerOnlyIfTheyEndInTimeOrLeaveRoom() {
        live.join("a", "gpu", 5);
        submit("first", 100, 2);
        submit("wide", 10, 4);
        submit("spare", 1000, 1);
        submit("too-long", 1000, 1);
        live.submit(
                "limit-too-long",
                RunTimes.onAnyClass(50 * Instances.SECOND),
                Traits.PLAIN,
                new JobLaunch(List.of(), 0, 200 * Instances.SECOND, JobLaunch.DEFAULT_MAX_LOST_WORKERS, Map.of()));
        submit("in-time", 90, 1);
        assertThat(started()).containsExactly("first", "spare", "in-time");

        live.pass(90);
        live.finish("in-time", Result.Kind.SUCCEEDED);
        // The first job overruns, and is expected to need about as long again.
        live.pass(100);
        submit("late", 1, 1);
        assertThat(started()).hasSize(4).endsWith("late");
        live.finish("late", Result.Kind.SUCCEEDED);
        live.finish("first", Result.Kind.SUCCEEDED);
        assertThat(started()).hasSize(5).endsWith("wide");
    }

    @Test
    void aRecentRunThatOverrunsPutsTheReservationOffOnlyOnceItHasLasted() {
        live.join("a", "gpu", 3);
        submit("first", 1600, 1);
        submit("wide", 10, 3);
        live.pass(1590);
        submit("overruns", 5, 1);
        live.pass(10);
        live.finish("first", Result.Kind.SUCCEEDED);
        live.pass(10);
        submit("short", 1, 1);
        assertThat(started()).containsExactly("first", "overruns");

        live.pass(200);
        assertThat(started()).containsExactly("first", "overruns", "short");
    }

    @Test
    void aJobWithALearntTimeYieldsItsReservationToABetterJob() {
        live.join("a", "gpu", 2);
        submit("first", 1, 1);
        live.submit("wide", RunTimes.unknown(List.of()), Traits.of(null, 1, null, 2));
        submit("worse", 100, 1);
        submit("better", 5, 1);

        assertThat(started()).containsExactly("first", "better");
    }

    @Test
    void aJobThatAReservationKeepsOutGoesToAnIdleClass() {
        live.join("a", "fast", 2);
        live.join("b", "slow", 1);
        live.submit("first", RunTimes.exactly(Map.of("fast", 1000 * Instances.SECOND)), Traits.PLAIN);
        submit("wide", 5000, 2);
        live.submit(
                "narrow",
                RunTimes.exactly(Map.of("fast", 2000 * Instances.SECOND, "slow", 3000 * Instances.SECOND)),
                Traits.PLAIN);
        assertThat(live.startOf("narrow").run().machine()).isEqualTo("b-1");
    }

    @Test
    void aJobWiderThanAnyWorkerIsHeldUntilOneJoinsAndAgainWhenItLeaves() {
        live.join("a", "gpu", 2);
        submit("wide", 10, 4);
        assertThat(live.all(Event.Held.class)).extracting(Event.Held::widest).containsExactly(2);
        live.join("b", "gpu", 4);
        submit("next", 10, 3);
        live.pool.lose("b");
        live.pass(0);
        assertThat(live.all(Event.Requeued.class)).hasSize(1);
        assertThat(live.pool.view().held()).isEqualTo(2);
    }

    @Test
    void aWorkerThatLeavesWithWhatItTakesForIdleMachinesKeepsItsWideJob() {
        live.join("a", "gpu", 3);
        submit("wide", 10, 2);
        live.pool.drain(List.of("a-1", "a-2", "a-3"), "a");
        live.pool.leave(List.of("a-2", "a-3"), "a");
        live.finish("wide", Result.Kind.SUCCEEDED);
        assertThat(live.all(Event.Requeued.class)).isEmpty();
        assertThat(live.pool.view().machines()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(value = Policy.class, mode = EnumSource.Mode.EXCLUDE, names = "AUTO")
    void theOtherPoliciesRejectAWideJobAndNameAuto(Policy policy) {
        assertThatThrownBy(() ->
                        new LiveDriver(policy).submit("wide", RunTimes.onAnyClass(1), Traits.of(null, 1, null, 2)))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining("auto");
    }

    private void submit(String id, long seconds, int slots) {
        live.submit(id, RunTimes.onAnyClass(seconds * Instances.SECOND), Traits.of(null, 1, null, slots));
    }

    private List<String> started() {
        return live.all(Event.Started.class).stream()
                .map(start -> start.job().id())
                .toList();
    }
}
