package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Throttles, holds, times to begin, updates, and jobs that come after any end or a failure. */
class SteeringTest {
    private final LiveDriver live = new LiveDriver(Policy.AUTO);

    @Test
    void aThrottledArrayRunsSoManyAtOnceInOrderAndLeavesTheOtherSlotsToOthers() {
        live.join("w", "cpu", 4);
        array("s", 50_000, 2);
        int before = live.events.size();

        submit("other", Ties.NONE);
        live.finish("s.1", Result.Kind.FAILED);

        assertThat(started()).containsExactly("s.1", "s.2", "other", "s.3");
        assertThat(live.events.size() - before).as("the events of three jobs").isEqualTo(5);
        assertThat(live.pool.view("s.4").holdReason()).isEqualTo(HoldReason.THROTTLE);
        assertThat(live.pool.view().dependent()).isEqualTo(49_997);
    }

    @Test
    void aNewThrottleTakesBackTheQueuedJobsAndAHeavierJobGoesFirst() {
        live.join("w", "cpu", 2);
        array("s", 9, 0);

        assertThat(live.pool.changeAll(new Selector("s", null), Update.ofThrottle(1)))
                .isEqualTo(7);
        live.pass(0);
        live.pool.change("s.8", new Change.Reweight(5 * Instances.SECOND));
        live.finish("s.1", Result.Kind.SUCCEEDED);
        assertThat(started()).containsExactly("s.1", "s.2");
        live.finish("s.2", Result.Kind.SUCCEEDED);
        assertThat(started()).containsExactly("s.1", "s.2", "s.8");

        live.pool.changeAll(new Selector("s", null), Update.ofThrottle(0));
        live.pass(0);
        assertThat(started()).endsWith("s.8", "s.3");
    }

    @Test
    void theLossOfAllWorkersTouchesOnlyTheJobsThatAThrottleHasAdmitted() {
        live.join("w", "cpu", 1);
        array("s", 1000, 2);
        int before = live.events.size();

        live.pool.lose("w");
        live.pass(0);
        live.join("x", "cpu", 4);

        assertThat(live.events.size() - before).isLessThan(20);
        assertThat(started()).containsExactly("s.1", "s.1", "s.2");
    }

    @Test
    void aHeldArraysRunningJobGoesOnAndTakesNothingButATimeLimit() {
        live.join("w", "cpu", 1);
        array("s", 2, 0);

        assertThat(live.pool.changeAll(new Selector("s", null), Update.ofHold(true)))
                .isEqualTo(1);
        live.pass(0);
        live.join("x", "cpu", 2);
        assertThat(started()).containsExactly("s.1");
        live.pool.changeAll(new Selector("s", null), Update.ofHold(false));
        live.pass(0);

        assertThat(started()).containsExactly("s.1", "s.2");
        assertThatThrownBy(() -> live.pool.changeAll(
                        new Selector("s", null), new Update(9L, 1, null, null, null, null, null, Map.of())))
                .hasMessageContaining("only their time limits");
    }

    @Test
    void aClosingPoolCancelsAJobThatIsHeldOnlyOnceAnotherHasEndedAndHoldsNoMore() {
        live.join("w", "cpu", 1);
        submit("first", Ties.NONE);
        submit("held", new Ties(null, 0, List.of("first"), Set.of(), Set.of(), Set.of(), Set.of(), false, 0, true, 0));
        live.pool.close();

        assertThatThrownBy(() -> live.pool.change("held", Update.ofHold(true))).hasMessageContaining("closing");
        live.finish("first", Result.Kind.SUCCEEDED);

        assertThat(live.pool.phase()).isEqualTo(Event.Phase.CLOSED);
    }

    @Test
    void aJobBeginsAtItsUnixTimeAndThePoolWakesForThat() {

        live.join("w", "cpu", 1);
        submit(
                "j",
                new Ties(
                        null,
                        0,
                        List.of(),
                        Set.of(),
                        Set.of(),
                        Set.of(),
                        Set.of(),
                        false,
                        0,
                        false,
                        1060 * Instances.SECOND));

        assertThat(live.pool.nextWake()).isEqualTo(60 * Instances.SECOND);
        live.pass(59);
        assertThat(started()).isEmpty();
        live.pass(1);
        assertThat(started()).containsExactly("j");
    }

    @ParameterizedTest
    @EnumSource(Result.Kind.class)
    void jobsThatComeAfterAnyEndOrAFailureWaitForTheWholeArray(Result.Kind first) {
        live.join("w", "cpu", 8);
        array("s", 2, 0);
        submitFollowers("early-");

        if (first == Result.Kind.CANCELLED) {
            live.pool.change("s.1", Change.CANCEL);
        }
        live.finish("s.1", first);
        submitFollowers("midway-");
        assertThat(started()).noneMatch(id -> id.contains("-"));
        live.finish("s.2", Result.Kind.SUCCEEDED);
        submitFollowers("late-");

        String taken = first == Result.Kind.SUCCEEDED ? "ok" : "failure";
        assertThat(started().stream().filter(id -> id.contains("-")))
                .containsExactlyInAnyOrder(
                        "early-any", "midway-any", "late-any", "early-" + taken, "midway-" + taken, "late-" + taken);
        assertThat(live.all(Event.Completed.class).stream()
                        .filter(end -> end.job().id().contains("-")))
                .hasSize(3)
                .allMatch(end -> end.result().kind() == Result.Kind.CANCELLED);
    }

    @Test
    void aRunningJobTakesOnlyATimeLimitAndOnlyOnAWorkerThatCanKeepToIt() {
        live.pool.join(new Offer("old", "cpu", List.of("old-1"), null, Set.of(), Resources.NONE, null));
        submit("a", Ties.NONE);
        live.pool.join(new Offer("new", "cpu", List.of("new-1"), null, Set.of(Ability.LIMITS), Resources.NONE, null));
        submit("b", Ties.NONE);

        assertThatThrownBy(() -> live.pool.change("a", Update.ofTimeLimit(9L)))
                .hasMessageContaining("cannot be told another time limit");
        assertThatThrownBy(() -> live.pool.change("b", Update.ofHold(true)))
                .hasMessageContaining("only its time limit");
        live.pool.change("b", Update.ofTimeLimit(9L));

        assertThat(live.all(Event.LimitChanged.class))
                .extracting(change -> change.job().launch().timeLimit())
                .containsExactly(9L);
    }

    @Test
    void newNeedsLetAJobStartThatNoWorkerCouldRun() {
        live.join("w", "cpu", 2);
        live.submit("j", RunTimes.exactly(Map.of("gpu", 5L)), Traits.of(null, 1, null, 8));
        live.submit("k", RunTimes.exactly(Map.of("gpu", 5L, "tpu", 6L)), Traits.PLAIN);
        Update update = new Update(null, null, 2, List.of("cpu"), null, null, null, Map.of());

        live.pool.change("j", update);
        live.pass(0);

        assertThat(live.startOf("j").run().machines()).hasSize(2);
        assertThatThrownBy(() -> live.pool.change("k", update)).hasMessageContaining("a time for each of its classes");
    }

    @Test
    void closingCancelsTheHeldJobsAndThoseThatAThrottleKeptBehindThem() {
        array("s", 5, 1);
        submit("held", new Ties(null, 0, List.of(), Set.of(), Set.of(), Set.of(), Set.of(), false, 0, true, 0));

        live.pool.close();
        live.pass(0);

        assertThat(live.pool.phase()).isEqualTo(Event.Phase.CLOSED);
    }

    private void submitFollowers(String prefix) {
        List<String> after = List.of("s");
        submit(prefix + "ok", Ties.of(null, 0, after));
        submit(prefix + "any", new Ties(null, 0, after, Set.of("s"), Set.of(), Set.of(), Set.of(), false, 0, false, 0));
        submit(
                prefix + "failure",
                new Ties(null, 0, after, Set.of(), Set.of("s"), Set.of(), Set.of(), false, 0, false, 0));
    }

    private void array(String id, int size, int throttle) {
        Ties ties = new Ties(id, size, List.of(), Set.of(), Set.of(), Set.of(), Set.of(), false, throttle, false, 0);
        IntStream.rangeClosed(1, size).forEach(task -> submit(id + "." + task, ties));
    }

    private void submit(String id, Ties ties) {
        live.pool.submit(new Job(
                id,
                live.pool.clock(),
                Instances.SECOND,
                RunTimes.onAnyClass(Instances.SECOND),
                0,
                JobLaunch.PLAIN,
                Traits.PLAIN,
                ties));
        live.pass(0);
    }

    private List<String> started() {
        return live.all(Event.Started.class).stream()
                .map(start -> start.job().id())
                .toList();
    }
}
