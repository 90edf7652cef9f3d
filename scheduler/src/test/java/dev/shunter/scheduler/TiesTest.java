package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Arrays, jobs that come after others, reruns and new weights. */
class TiesTest {
    private LiveDriver live = new LiveDriver(Policy.AUTO);

    @Test
    void aJobStartsOnlyOnceAllThatItComesAfterHaveSucceeded() {
        live.join("w", "cpu", 8);
        submit("a", Ties.NONE);
        submit("s.1", array(2));
        submit("b", after("a", "s"));
        live.finish("a", Result.Kind.SUCCEEDED);
        live.finish("s.1", Result.Kind.SUCCEEDED);

        assertThat(live.pool.view("b").awaits())
                .as("half of the array is still to come")
                .containsExactly("s");
        assertThat(live.pool.view().held()).isZero();
        submit("s.2", array(2));
        assertThat(live.startOf("b")).isNull();
        live.finish("s.2", Result.Kind.SUCCEEDED);
        submit("c", after("a", "s"));

        assertThat(live.startOf("b")).isNotNull();
        assertThat(live.startOf("c")).isNotNull();
    }

    @Test
    void aJobThatComesAfterAStartRunsBesideTheOther() {
        submit("server", Ties.NONE.withSteering(0, true, 0));
        Ties afterStart = new Ties(
                null, 0, List.of("server"), Set.of(), Set.of(), Set.of("server"), Set.of(), false, 0, false, 0);
        submit("early", afterStart);
        submit("afterEnd", after("server"));
        live.join("w", "cpu", 8);
        assertThat(live.all(Event.Started.class)).isEmpty();

        live.pool.change("server", Update.ofHold(false));
        submit("late", afterStart);

        assertThat(live.all(Event.Started.class))
                .extracting(start -> start.job().id())
                .containsExactlyInAnyOrder("server", "early", "late");
    }

    @Test
    void aSingletonAlsoWaitsForALaterNamesakeThatRuns() {
        live.join("w", "cpu", 8);
        Ties singleton = new Ties(null, 0, List.of(), Set.of(), Set.of(), Set.of(), Set.of(), true, 0, false, 0);
        submitNamed("first", "n", Ties.NONE);
        submitNamed("single", "n", singleton);
        submitNamed("later", "n", Ties.NONE);
        submitNamed("other", "m", singleton);
        live.finish("first", Result.Kind.FAILED);
        assertThat(live.startOf("single")).isNull();
        assertThat(live.startOf("other")).isNotNull();

        live.finish("later", Result.Kind.SUCCEEDED);

        assertThat(live.startOf("single")).isNotNull();
    }

    @Test
    void aSingletonIsNotRunAgainBehindAJobThatWaitsForItsArray() {
        live.join("w", "cpu", 8);
        Ties task = new Ties("s", 2, List.of(), Set.of(), Set.of(), Set.of(), Set.of(), true, 0, false, 0);
        submitNamed("s.1", "n", task);
        submitNamed("s.2", "n", task);
        submitNamed(
                "b",
                "n",
                new Ties(null, 0, List.of("s"), Set.of("s"), Set.of(), Set.of(), Set.of(), false, 0, false, 0));
        live.finish("s.1", Result.Kind.FAILED);

        assertThatThrownBy(() -> live.pool.submitAgain(
                        named("s.1", "n", task), new RerunOf(1, Result.Kind.FAILED, null), Update.NONE))
                .hasMessageContaining("other jobs wait for its array");
    }

    private void submitNamed(String id, String name, Ties ties) {
        live.pool.submit(named(id, name, ties));
        live.pass(0);
    }

    private Job named(String id, String name, Ties ties) {
        return new Job(
                id,
                live.pool.clock(),
                Instances.SECOND,
                RunTimes.onAnyClass(Instances.SECOND),
                0,
                JobLaunch.named(name),
                Traits.PLAIN,
                ties);
    }

    @Test
    void aFailureCancelsTheWholeChainWithItsReason() {
        live.join("w", "cpu", 8);
        submit("s.1", array(2));
        submit("s.2", array(2));
        submit("b", after("s"));
        submit("c", after("b"));

        live.finish("s.1", Result.Kind.TIMED_OUT);
        submit("late", after("s"));

        assertThat(endOf("b").ending().objection()).endsWith("job 's.1' timed out");
        assertThat(endOf("c").ending().objection()).endsWith("job 'b' was cancelled");
        assertThat(endOf("late").ending().objection()).endsWith("1 job(s) of the array 's' did not succeed");
        assertThat(live.all(Event.Started.class)).hasSize(2);
    }

    @Test
    void aRerunTakesAFailureOutOfItsArraysTally() {
        live.join("w", "cpu", 8);
        submit("s.1", array(1));
        live.finish("s.1", Result.Kind.FAILED);

        live.pool.submitAgain(job("s.1", array(1)), new RerunOf(1, Result.Kind.FAILED, null), Update.NONE);
        submit("b", after("s"));
        live.finish("s.1", Result.Kind.SUCCEEDED);

        assertThat(endOf("s.1").attempt()).isEqualTo(2);
        assertThat(endOf("s.1").tally()).isEqualTo(new Note.Tally("s", 1, 1, 1, 0, 0, 0));
        assertThat(live.startOf("b")).isNotNull();
    }

    @Test
    void aRerunBringsBackATallyThatHasBeenForgotten() {
        live.join("w", "cpu", 1);

        live.pool.submitAgain(
                job("s.7", array(9)),
                new RerunOf(3, Result.Kind.FAILED, new Note.Tally("s", 9, 9, 7, 2, 0, 0)),
                Update.NONE);
        live.pass(0);
        live.finish("s.7", Result.Kind.SUCCEEDED);

        assertThat(endOf("s.7").tally()).isEqualTo(new Note.Tally("s", 9, 9, 8, 1, 0, 0));
    }

    @Test
    void whatCouldMakeACycleOrGiveAnIdTwoMeaningsIsRefused() {
        submit("a", Ties.NONE);
        submit("s.1", array(2));
        submit("b", after("s"));

        assertThatThrownBy(() -> submit("c", after("later"))).hasMessageContaining("knows no job or array");
        assertThatThrownBy(() -> submit("c", after("c"))).hasMessageContaining("after itself");
        assertThatThrownBy(() -> submit("s.2", Ties.of("s", 2, List.of("b")))).hasMessageContaining("the same ids");
        assertThatThrownBy(() -> submit("s", Ties.NONE)).hasMessageContaining("an array has this id");
        assertThatThrownBy(() -> submit("a.1", Ties.of("a", 1, List.of())))
                .hasMessageContaining("a job has the id 'a'");
        assertThatThrownBy(() -> submit("s.x", array(2))).hasMessageContaining("a dot and a number");
        assertThat(live.pool.view().unfinished()).isEqualTo(3);
    }

    @Test
    void aJobCannotTakeTheIdOfAForgottenArrayAndWaitForItsDependents() {
        submit("s.1", array(2));
        submit("b", after("s"));
        live.join("w", "cpu", 1);
        live.finish("s.1", Result.Kind.SUCCEEDED);
        live.archive.forget();

        assertThatThrownBy(() -> submit("s", after("b"))).hasMessageContaining("still wait for an earlier array");
    }

    @Test
    void aPoolClosesThoughAJobWaitsForAnArrayThatWasCutOff() {
        live.join("w", "cpu", 1);
        submit("s.1", array(2));
        submit("b", after("s"));
        live.pool.close();

        live.finish("s.1", Result.Kind.SUCCEEDED);

        assertThat(endOf("b").ending().objection()).contains("the pool was closed");
        assertThat(live.pool.phase()).isEqualTo(Event.Phase.CLOSED);
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "ADAPTIVE"})
    void aNewWeightMovesAWaitingJobAhead(Policy policy) {
        PoolSettings settings = PoolSettings.live(policy);
        live = new LiveDriver(policy == Policy.AUTO ? settings.withOldestShare(0) : settings);
        live.join("w", "cpu", 1);
        Stream.of("running", "first", "second").forEach(id -> submit(id, Ties.NONE));

        live.pool.change("second", new Change.Reweight(10 * Instances.SECOND));
        assertThatThrownBy(() -> live.pool.change("running", new Change.Reweight(1)))
                .hasMessageContaining("has started");
        live.finish("running", Result.Kind.SUCCEEDED);

        assertThat(live.startOf("second").job().weight()).isEqualTo(10 * Instances.SECOND);
        assertThat(live.startOf("first")).isNull();
    }

    @Test
    void cancellingAnArrayStartsNoneOfItsJobsAndSparesOthers() {
        live.join("w", "cpu", 1);
        Stream.of("s.1", "s.2", "s.3").forEach(id -> submit(id, array(3)));
        submit("other", Ties.NONE);

        assertThat(live.pool.changeAll(new Selector("s", null), new Change.Reweight(5 * Instances.SECOND)))
                .isEqualTo(2);
        assertThat(live.pool.changeAll(new Selector("s", null), Change.CANCEL)).isEqualTo(3);
        live.pass(0);
        live.finish("s.1", Result.Kind.CANCELLED);

        assertThat(endOf("s.1").tally().cancelled()).isEqualTo(3);
        assertThat(endOf("s.3").job().weight()).isEqualTo(5 * Instances.SECOND);
        assertThat(live.all(Event.Started.class))
                .extracting(start -> start.job().id())
                .containsExactly("s.1", "other");
        assertThatThrownBy(() -> live.pool.changeAll(new Selector(null, "nobody"), Change.CANCEL))
                .hasMessageContaining("no such unfinished job");
    }

    @Test
    void theViewSaysWhatHeldJobsLack() {
        live.submit("a", RunTimes.unknown(List.of("gpu")), Traits.PLAIN);
        live.submit("b", RunTimes.unknown(List.of("gpu")), Traits.PLAIN);
        live.submit("c", RunTimes.unknown(List.of()), Traits.of(null, 1, null, 4));
        assertThat(live.pool.view().lacks())
                .containsExactly(
                        new PoolView.Lack(List.of("gpu"), 1, 2, Resources.NONE, WorkerNames.ANY),
                        new PoolView.Lack(List.of(), 4, 1, Resources.NONE, WorkerNames.ANY));

        live.join("w", "gpu", 1);
        live.pool.change("c", Change.CANCEL);

        assertThat(live.pool.view().lacks()).isEmpty();
    }

    private void submit(String id, Ties ties) {
        live.pool.submit(job(id, ties));
        live.pass(0);
    }

    private Job job(String id, Ties ties) {
        return new Job(
                id,
                live.pool.clock(),
                Instances.SECOND,
                RunTimes.onAnyClass(Instances.SECOND),
                0,
                JobLaunch.PLAIN,
                Traits.PLAIN,
                ties);
    }

    private static Ties array(int size) {
        return Ties.of("s", size, List.of());
    }

    private static Ties after(String... ids) {
        return Ties.of(null, 0, List.of(ids));
    }

    private Event.Completed endOf(String id) {
        return live.last(Event.Completed.class, end -> end.job().id().equals(id));
    }
}
