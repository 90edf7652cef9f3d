package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class LearningTest {
    private static final RunTimes UNKNOWN = RunTimes.unknown(List.of());

    private LiveDriver live = new LiveDriver(Policy.AUTO);
    private int jobs;

    @ParameterizedTest
    @EnumSource(Policy.class)
    void eachKindFindsItsClassInAnIdlePool(Policy policy) {
        live = new LiveDriver(policy);
        live.join("x", "x", 1);
        live.join("y", "y", 1);
        live.pass(1e6);
        List<Boolean> right = new ArrayList<>();
        for (int i = 0; i < 200; i++) {
            String kind = i % 2 == 0 ? "x" : "y";
            right.add(run(Traits.of(kind, 1, null, 1), on -> on.equals(kind) ? 1 : 10, Result.Kind.SUCCEEDED)
                    .run()
                    .machineClass()
                    .equals(kind));
        }
        assertThat(right.subList(8, 200)).containsOnly(true);
    }

    @Test
    void aTimeGrowsWithTheSizeAndSaysWhatItRestsOn() {
        live.join("x", "x", 1);
        assertThat(run(Traits.of("k", 1000, "ann", 1), on -> 20, Result.Kind.SUCCEEDED)
                        .basis()
                        .source())
                .isEqualTo(Basis.Source.GUESS);
        Event.Started second = run(Traits.of("k", 5000, "ann", 1), on -> 100, Result.Kind.SUCCEEDED);
        assertThat(second.basis()).isEqualTo(new Basis(Basis.Source.KIND_ON_CLASS, 1));
        assertThat(second.run().expectedTime()).isCloseTo(100 * Instances.SECOND, withinPercentage(1));
        assertThat(run(Traits.of("new", 1, "ann", 1), on -> 1, Result.Kind.SUCCEEDED)
                        .basis())
                .isEqualTo(new Basis(Basis.Source.OWNER, 2));
        assertThat(run(Traits.of(null, 1, "bob", 1), on -> 1, Result.Kind.SUCCEEDED)
                        .basis())
                .isEqualTo(new Basis(Basis.Source.POOL, 3));
        assertThat(live.pool.estimates())
                .extracting(LearntEstimate::kind, LearntEstimate::owner)
                .containsExactly(tuple("k", "ann"), tuple("new", "ann"), tuple(null, "bob"));
    }

    @Test
    void anothersRunsOfAKindStandInOnlyUntilTheOwnerHasOne() {
        live.join("x", "x", 1);
        run(Traits.of("other", 1, "cy", 1), on -> 100, Result.Kind.SUCCEEDED);
        IntStream.range(0, 20).forEach(i -> run(Traits.of("train", 1, "ann", 1), on -> 600, Result.Kind.SUCCEEDED));
        Traits bobs = Traits.of("train", 1, "bob", 1);

        Event.Started first = run(bobs, on -> 2, Result.Kind.SUCCEEDED);
        assertThat(first.basis()).isEqualTo(new Basis(Basis.Source.KIND_ON_CLASS, 20));
        assertThat(first.run().expectedTime()).isCloseTo(600 * Instances.SECOND, withinPercentage(2));
        assertThat(run(bobs, on -> 2, Result.Kind.SUCCEEDED).run().expectedTime())
                .isCloseTo(2 * Instances.SECOND, withinPercentage(2));
        assertThat(run(Traits.of("train", 1, "ann", 1), on -> 600, Result.Kind.SUCCEEDED)
                        .run()
                        .expectedTime())
                .isCloseTo(600 * Instances.SECOND, withinPercentage(2));
    }

    /** Odd sizes reach another's estimate through the kind, the pool's variances, and the classes' speeds. */
    @ParameterizedTest
    @CsvSource({"1e-9, 1e-9, bob", "1e18, 1e18, bob", "1e-18, 1e18, bob", "1e18, 1e-18, bob", "1e-18, 1e18,"})
    void oneOwnersSizesMoveAnothersEstimatesOnlySoFar(double size, double nextSize, String owner) {
        live.join("x", "x", 1);
        live.join("y", "y", 1);
        for (int i = 0; i < 3; i++) {
            for (int j = 0; j < 5; j++) {
                run(Traits.of("train", j % 2 == 0 ? size : nextSize, "ann", 1), on -> 1, Result.Kind.SUCCEEDED);
            }
            assertThat(run(Traits.of("train", 1, owner, 1), on -> 1, Result.Kind.SUCCEEDED)
                            .run()
                            .expectedTime())
                    .isBetween(Instances.SECOND / 1024, 1024 * Instances.SECOND);
        }
    }

    @Test
    void aFailureTeachesNothingAndATimeOutOnlyThatTheTimeIsLonger() {
        live.join("x", "x", 1);
        Traits job = Traits.of("k", 1, null, 1);
        run(job, on -> 100, Result.Kind.SUCCEEDED);
        List<LearntEstimate> learnt = live.pool.estimates();
        run(job, on -> 1, Result.Kind.FAILED);
        run(job, on -> 50, Result.Kind.TIMED_OUT);
        live.submit("cancelled", UNKNOWN, job);
        live.pool.change("cancelled", Change.CANCEL);
        live.finish("cancelled", Result.Kind.CANCELLED);
        assertThat(live.pool.estimates()).isEqualTo(learnt);

        run(job, on -> 400, Result.Kind.TIMED_OUT);
        LearntEstimate.OnClass after = live.pool.estimates().get(0).classes().get(0);
        assertThat(after.timePerUnit()).isGreaterThan(190e6);
        assertThat(after.runs()).isEqualTo(1);
    }

    @Test
    void aClassOnWhichAKindFailedGetsNoSecondTrial() {
        live.join("x", "x", 1);
        live.join("y", "y", 1);
        for (int i = 0; i < 100; i++) {
            String id = "j" + i;
            live.submit(id, UNKNOWN, Traits.of("k", 1, null, 1));
            live.pass(5);
            live.finish(
                    id, live.startOf(id).run().machineClass().equals("x") ? Result.Kind.SUCCEEDED : Result.Kind.FAILED);
        }
        assertThat(live.pool.view().header().totals().failed()).isEqualTo(1);
    }

    @Test
    void aNewEstimateChangesTheRankOfThoseThatWait() {
        live.join("x", "x", 1);
        run(Traits.of("was-short", 1, null, 1), on -> 1, Result.Kind.SUCCEEDED);
        run(Traits.of("steady", 1, null, 1), on -> 10, Result.Kind.SUCCEEDED);
        IntStream.range(0, 3).forEach(i -> live.submit("a" + i, UNKNOWN, Traits.of("was-short", 1, null, 1)));
        live.submit("b", UNKNOWN, Traits.of("steady", 1, null, 1));
        live.pass(10_000);
        live.finish("a0", Result.Kind.SUCCEEDED);
        assertThat(live.startOf("b")).isNotNull();
        assertThat(live.startOf("a1")).isNull();
    }

    @Test
    void itForgetsTheKindsUsedLongestAgoButNoneThatAJobNeeds() {
        live.join("x", "x", 2);
        run(Traits.of("needed", 1, null, 1), on -> 1, Result.Kind.SUCCEEDED);
        live.submit("long", UNKNOWN, Traits.of("needed", 1, null, 1));
        live.pool.takeRevisedEstimates();
        for (int i = 0; i < Limits.KINDS_REMEMBERED + 5; i++) {
            run(Traits.of("k" + i, 1, null, 1), on -> 0.001, Result.Kind.SUCCEEDED);
        }
        // The jobs' owner takes one of the places.
        assertThat(live.pool.estimates())
                .hasSize(Limits.KINDS_REMEMBERED)
                .extracting(LearntEstimate::kind)
                .contains("needed", "k6")
                .doesNotContain("k5");
        assertThat(live.pool.takeRevisedEstimates().stream()
                        .filter(estimate -> estimate.classes().isEmpty()))
                .hasSize(6);
    }

    @Test
    void aKindTooManyIsRefused() {
        IntStream.range(0, Limits.KINDS_IN_USE)
                .forEach(i -> live.submit("j" + i, UNKNOWN, Traits.of("k" + i, 1, null, 1)));
        assertThatThrownBy(() -> live.submit("more", UNKNOWN, Traits.of("more", 1, null, 1)))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining("100000 kinds");
        live.submit("same", UNKNOWN, Traits.of("k7", 1, null, 1));
    }

    private Event.Started run(Traits traits, ToDoubleFunction<String> seconds, Result.Kind outcome) {
        String id = "j" + jobs++;
        live.submit(id, UNKNOWN, traits);
        Event.Started start = live.startOf(id);
        live.pass(seconds.applyAsDouble(start.run().machineClass()));
        live.finish(id, outcome);
        // Longer than any estimate, for which paper and tight keep the machine.
        live.pass(1000);
        return start;
    }
}
