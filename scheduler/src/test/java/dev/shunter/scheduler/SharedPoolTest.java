package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** No owner's jobs can hide or keep out another's. */
class SharedPoolTest {
    private static final long SECOND = Instances.SECOND;
    private static final Resources GPU = Resources.of(Map.of(Resources.GPUS, 1L));

    private final LiveDriver live = new LiveDriver(Policy.AUTO);

    private static JobNeeds on(String worker) {
        return JobNeeds.ONE_SLOT.with(WorkerNames.of(List.of(worker), List.of()));
    }

    private void submit(String id, long seconds, String owner, JobNeeds needs) {
        live.submit(id, RunTimes.onAnyClass(seconds * SECOND), Traits.of(null, 1, owner, needs));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void jobsThatWaitForBusyWorkersHideNoOthers(boolean fair) {
        live.pool.share(new Note.Shares(fair, Map.of()));
        for (int worker = 0; worker < 300; worker++) {
            live.join("w" + worker, "cpu", 1);
            for (int job = 0; job < 5; job++) {
                submit(worker + "/" + job, 1, "ada", on("w" + worker));
            }
        }
        live.join("free", "cpu", 1);
        live.join("slow", "other", 1);
        submit("blocker", 1, "bob", on("slow"));
        for (String owner : List.of("ada", "bob")) {
            submit(owner, 1000, owner, JobNeeds.ONE_SLOT);
            assertThat(live.startOf(owner).run().machine()).isEqualTo("free-1");
            live.finish(owner, Result.Kind.SUCCEEDED);
        }
        assertThat(live.all(Event.Started.class)).hasSize(303);
    }

    @Test
    void jobsOverACapHideNoOthers() {
        live.join("w", "cpu", 8, Resources.of(Map.of(Resources.GPUS, 4L)));
        live.pool.share(new Note.Shares(true, Map.of()));
        live.pool.pause(List.of("w"), "", null, live.pool.clock() + LiveDriver.TIME_ZERO + 1);
        for (int job = 0; job < 200; job++) {
            submit("gpu" + job, 1, "ada", JobNeeds.ONE_SLOT.with(GPU));
            submit("wide" + job, 1, "ada", JobNeeds.of(4));
        }
        submit("plain", 1000, "ada", JobNeeds.ONE_SLOT);
        submit("bobs", 1000, "bob", JobNeeds.ONE_SLOT.with(GPU));
        live.pool.share(live.pool.shares().with("ada", new Share(1000, 3, 1)));
        live.pool.resume(List.of("w"));
        live.pass(0);

        assertThat(live.all(Event.Started.class))
                .extracting(start -> start.job().id())
                .containsExactlyInAnyOrder("gpu0", "plain", "bobs");
    }

    @Test
    void aJobThatIsTooLongForAPlannedPauseGoesToASlowerClass() {
        live.join("fast", "fast", 1);
        live.join("slow", "slow", 1);
        live.pool.pause(List.of("fast"), "", null, LiveDriver.TIME_ZERO + 100 * SECOND);
        RunTimes times = RunTimes.exactly(Map.of("fast", 60 * SECOND, "slow", 600 * SECOND));
        live.submit("first", times, Traits.PLAIN);
        live.submit("second", times, Traits.PLAIN);
        live.pass(60);
        live.finish("first", Result.Kind.SUCCEEDED);

        assertThat(live.startOf("first").run().machine()).isEqualTo("fast-1");
        assertThat(live.startOf("second").run().machine()).isEqualTo("slow-1");
    }

    @Test
    void oneOwnerCannotUseUpTheSumOfWeights() {
        assertThatThrownBy(() -> {
                    for (int job = 0; job < 3000; job++) {
                        live.pool.submit(heavy("ada" + job, "ada"));
                    }
                })
                .hasMessageContaining("three quarters");
        live.pool.submit(heavy("bobs", "bob"));

        assertThat(live.pool.view().unfinished()).isEqualTo(2251);
    }

    private static Job heavy(String id, String owner) {
        return new Job(
                id,
                0,
                Limits.WEIGHT,
                RunTimes.onAnyClass(SECOND),
                0,
                JobLaunch.PLAIN,
                Traits.of(null, 1, owner, 1),
                Ties.NONE);
    }

    @ParameterizedTest
    @CsvSource({"unfinished jobs, 100, 0", "the length of arguments, 2000000, 1000000", "kinds of job, 2000000, 0"})
    void anOrdinaryUserLeavesRoomUnderEachLimit(String limit, int maxJobs, int chars) {
        LiveDriver pool = new LiveDriver(new PoolSettings(
                true, Policy.AUTO, ReleaseFactor.TWO_THIRDS, PoolSettings.DEFAULT_LEASE, maxJobs, 0.1));
        JobLaunch launch = new JobLaunch(List.of("x".repeat(chars)), 0, 0, 1, Map.of());
        BiConsumer<String, Integer> submit = (user, job) -> pool.submit(
                user + job,
                RunTimes.unknown(List.of()),
                Traits.of("k" + job, 1, user, JobNeeds.ONE_SLOT.sentBy(user)),
                launch);

        assertThatThrownBy(() -> IntStream.range(0, Limits.KINDS_IN_USE).forEach(job -> submit.accept("ada", job)))
                .hasMessageEndingWith("under the pool's limit on " + limit);
        IntStream.range(0, 10).forEach(job -> submit.accept("bob", job));
    }

    @Test
    void anotherOwnersDependentDoesNotBlockARerun() {
        live.join("w", "cpu", 1);
        submit("first", 1, "ada", JobNeeds.ONE_SLOT);
        Job first = live.pool.job("first");
        live.finish("first", Result.Kind.SUCCEEDED);
        live.pool.submit(new Job(
                "after",
                0,
                SECOND,
                first.times(),
                0,
                JobLaunch.PLAIN,
                Traits.of(null, 1, "bob", 1),
                Ties.of(null, 0, List.of("first"))));
        live.pool.submitAgain(first, RerunOf.withNoTally(1, Result.Kind.SUCCEEDED), Update.NONE);

        assertThat(live.pool.view("first").attempt()).isEqualTo(2);
    }

    @Test
    void aWorkerThatIsLeavingByItselfCannotBeResumed() {
        live.join("w", "cpu", 1);
        submit("job", 1, "ada", JobNeeds.ONE_SLOT);
        live.pool.drain(List.of("w-1"), "w");

        assertThatThrownBy(() -> live.pool.resume(List.of("w")))
                .hasMessageContaining("was stopped on its own computer");
    }

    @Test
    void aWideJobThatWaitsForOneWorkerLetsOthersGatherRoomElsewhere() {
        live.join("a", "cpu", 4);
        live.join("b", "cpu", 4);
        submit("long", 3000, "ada", on("a"));
        submit("pinned", 1, "ada", JobNeeds.of(4).with(on("a").workers()));
        for (int job = 0; job < 20; job++) {
            submit("short" + job, 2, "ada", on("b"));
        }
        submit("wide", 1, "bob", JobNeeds.of(4));
        live.pass(1);
        for (int job = 0; job < 4; job++) {
            live.finish("short" + job, Result.Kind.SUCCEEDED);
        }

        assertThat(live.startOf("wide").run().machine()).startsWith("b-");
    }

    @Test
    void nothingEndsAPauseOrRunsIntoOneUnasked() {
        live.join("paused", "cpu", 1);
        live.join("w", "cpu", 1);
        long later = LiveDriver.TIME_ZERO + 600 * SECOND;
        live.pool.pause(List.of("paused"), "", null, 0);
        live.pool.pause(List.of("w"), "", null, later);
        submit("job", 1, "ada", JobNeeds.ONE_SLOT);
        live.pool.change("job", Update.ofTimeLimit(500 * SECOND));

        assertThatThrownBy(() -> live.pool.pause(List.of("paused"), "", null, later))
                .hasMessageContaining("is paused already");
        for (long limit : List.of(0L, 700 * SECOND)) {
            assertThatThrownBy(() -> live.pool.change("job", Update.ofTimeLimit(limit)))
                    .hasMessageContaining("past the planned pause of w");
        }
    }

    @Test
    void theDefaultMemoryGrowsWithTheSlots() {
        live.pool.setRules(new Note.Rules(0, 0, 1 << 20, List.of()));
        submit("job", 1, "ada", JobNeeds.ONE_SLOT);
        live.pool.change("job", new Update(null, null, 4, null, null, null, null, Map.of()));
        live.join("w", "cpu", 4, Resources.of(Map.of(Resources.MEMORY, 4L << 20)));

        assertThat(live.startOf("job").job().traits().needs().resources().amountOf(Resources.MEMORY))
                .isEqualTo(4 << 20);
    }
}
