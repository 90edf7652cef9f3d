package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.shunter.scheduler.simulation.Schedule;
import dev.shunter.scheduler.simulation.Simulation;
import dev.shunter.scheduler.simulation.Workload;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResumableTest {
    private static final long SECOND = Instances.SECOND;
    private static final Traits RESUMABLE = Traits.PLAIN.withResumable(true);

    private final LiveDriver live =
            new LiveDriver(PoolSettings.live(Policy.AUTO).withOldestShare(0));

    @BeforeEach
    void makeAStopCostTenSeconds() {
        live.pool.setStopCost(10 * SECOND);
    }

    @Test
    void aLongJobMakesWayOnceItHasRunForFiveStopsAndGoesOnWithItsRest() {
        live.join("w", "cpu", 1);
        submit("long", 1000, RESUMABLE);
        submit("short", 5, Traits.PLAIN);
        live.pass(49);
        assertThat(stops()).isEmpty();

        live.pass(1);
        assertThat(stops()).containsExactly("long ROOM short");
        saved("long", 50);
        live.finish("short", Result.Kind.SUCCEEDED);

        Event.Started again = live.startOf("long");
        assertThat(List.of(again.attempt(), again.resumed())).containsExactly(2, 1);
        assertThat(again.run().expectedTime()).isEqualTo(950 * SECOND);
        assertThat(live.pool.view().workers()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "100, 0"})
    void theOldestJobIsSparedOnlyIfItHasReallyWaited(int waited, int stops) {
        LiveDriver usual = new LiveDriver(Policy.AUTO);
        usual.submit("long", RunTimes.onAnyClass(1000 * SECOND), RESUMABLE);
        usual.pass(waited);
        usual.join("w", "cpu", 1);
        usual.submit("short", RunTimes.onAnyClass(SECOND), Traits.PLAIN);
        usual.pass(10);

        assertThat(usual.all(Event.Stopped.class)).hasSize(stops);
    }

    @ParameterizedTest
    @CsvSource({"1000, 5, false", "1000, 500, true", "115, 1, true"})
    void itDoesNotIfItIsNotResumableOrNotFarLongerOrNearlyDone(long running, long waiting, boolean resumable) {
        live.join("w", "cpu", 1);
        submit("running", running, resumable ? RESUMABLE : Traits.PLAIN);
        live.pass(80);
        submit("waiting", waiting, Traits.PLAIN);
        live.pass(1);

        assertThat(stops()).isEmpty();
    }

    @Test
    void aWideJobStopsAsFewAsMakeRoomOnOneWorkerAndNoOtherJobTakesThat() {
        live.join("w", "cpu", 4);
        submit("narrow", 90_000, RESUMABLE);
        submit("double", 20_000, Traits.of(null, 1, null, 2).withResumable(true));
        submit("other", 30_000, RESUMABLE);
        live.pass(60);
        submit("wide", 10, Traits.of(null, 1, null, 3));
        assertThat(stops()).containsExactly("narrow ROOM wide", "double ROOM wide");

        saved("double", 60);
        assertThat(live.startOf("double").attempt()).isOne();
        saved("narrow", 60);
        assertThat(live.startOf("wide")).isNotNull();
    }

    @Test
    void anIdleFasterClassTakesOneRunForEachFreeSlot() {
        live.join("old", "slow", 2);
        RunTimes times = RunTimes.exactly(Map.of("slow", 4000 * SECOND, "fast", 1000 * SECOND));
        Stream.of("a", "b").forEach(id -> live.submit(id, times, RESUMABLE));
        live.pass(1000);
        live.join("new", "fast", 1);
        assertThat(stops()).containsExactly("a MOVE fast");

        saved("a", 1000);
        assertThat(live.startOf("a").run())
                .extracting(Event.Run::machineClass, Event.Run::expectedTime)
                .containsExactly("fast", 750 * SECOND);
        assertThat(stops()).hasSize(1);
    }

    @Test
    void anOwnerBelowTheirShareStopsAnothersJobsUpToThatAndNoFurther() {
        live.pool.share(new Note.Shares(true, Map.of()));
        live.join("w", "cpu", 4);
        IntStream.range(0, 4)
                .forEach(i ->
                        submit("ada" + i, 10_000, Traits.of(null, 1, "ada", 1).withResumable(true)));
        live.pass(60);
        IntStream.range(0, 4)
                .forEach(i ->
                        submit("bob" + i, 20_000, Traits.of(null, 1, "bob", 1).withResumable(true)));
        assertThat(stops()).containsExactly("ada0 SHARE bob0", "ada1 SHARE bob1");

        Stream.of("ada0", "ada1").forEach(id -> saved(id, 60));
        live.pass(5000);
        submit("brief", 1, Traits.of(null, 1, "ada", 1));
        assertThat(stops()).hasSize(3).last().isEqualTo("ada2 ROOM brief");
    }

    @Test
    void aDrainStopsOnlyResumableJobsAndUsesNoRetry() {
        live.join("w", "cpu", 2);
        submit("resumable", 100, RESUMABLE);
        submit("plain", 100, Traits.PLAIN);
        live.pool.drain(List.of("w-1", "w-2"), null);
        assertThat(stops()).containsExactly("resumable DRAIN null");

        saved("resumable", 1);
        assertThat(live.all(Event.Completed.class)).isEmpty();
        assertThat(live.pool.view("resumable").stage()).isEqualTo(PoolStore.Stage.HELD);
    }

    @Test
    void aJobThatIsRequeuedGoesAgainEvenIfItExitsWellFirstButNotOnceItIsCancelled() {
        live.join("w", "cpu", 1);
        submit("j", 100, Traits.PLAIN);
        live.pool.change("j", Change.REQUEUE);
        live.finish("j", Result.Kind.SUCCEEDED);
        assertThat(live.startOf("j").attempt()).isEqualTo(2);

        live.pool.change("j", Change.REQUEUE);
        live.pool.change("j", Change.CANCEL);
        assertThatThrownBy(() -> live.pool.change("j", Change.REQUEUE)).hasMessageContaining("cancelled");
        saved("j", 1);
        assertThat(live.all(Event.Completed.class))
                .singleElement()
                .matches(end -> end.result().kind() == Result.Kind.CANCELLED);
    }

    @Test
    void aJobThatKeepsGivingItselfBackFailsAtTheLimit() {
        live.join("w", "cpu", 1);
        submit("j", 100, RESUMABLE);
        IntStream.rangeClosed(0, Limits.STOPS)
                .forEach(i -> report("j", Result.Kind.CANCELLED, 1, new Result.Stop(StopCause.Reason.ITSELF, 0)));

        assertThat(live.all(Event.Completed.class))
                .singleElement()
                .matches(end -> end.ending().reason() == Ending.Reason.TOO_MANY_STOPS);
    }

    @Test
    void thePoolLearnsTheWholeJobAndNotItsLastPiece() {
        live.join("w", "cpu", 1);
        live.submit(
                "j", RunTimes.unknown(List.of()), Traits.of("train", 1, null, 1).withResumable(true));
        live.pool.change("j", Change.REQUEUE);
        saved("j", 990);
        report("j", Result.Kind.SUCCEEDED, 10, null);

        assertThat(live.pool.estimates().get(0).classes().get(0).toString())
                .containsPattern("=(9\\.9\\d+E8|1\\.00\\d+E9)");
    }

    @Test
    void aLivePoolLearnsWhatAStopCosts() {
        LiveDriver learning = new LiveDriver(Policy.AUTO);
        learning.join("w", "cpu", 1);
        learning.submit("j", RunTimes.onAnyClass(SECOND), RESUMABLE);
        learning.pool.change("j", Change.REQUEUE);
        learning.pool.finish(
                "w",
                "j",
                1,
                new Result(
                        Result.Kind.CANCELLED,
                        0,
                        "",
                        SECOND,
                        null,
                        new Result.Stop(StopCause.Reason.REQUEUE, 40 * SECOND)));
        MemoryStore store = new MemoryStore();
        learning.pool.save(store);

        assertThat(store.notes.get(Note.StopCost.NAME)).isEqualTo(new Note.StopCost(80 * SECOND, false, 1));
    }

    @Test
    void aTrialIsNeverAJobFarLargerThanTheUsualOne() {
        live.join("a", "first", 1);
        live.join("b", "second", 1);
        for (double size : new double[] {1, 1, 1000, 1}) {
            String id = "j" + live.events.size();
            live.submit(id, RunTimes.unknown(List.of()), Traits.of("k", size, null, 1));
            report(id, Result.Kind.SUCCEEDED, (long) size, null);
        }

        assertThat(live.all(Event.Started.class))
                .extracting(start -> start.run().machineClass())
                .containsExactly("first", "first", "first", "second");
    }

    @Test
    void aRunThatGoesOnAndOnShowsThatItsClassIsSlowBeforeItEnds() {
        live.join("a", "fast", 1);
        Traits kind = Traits.of("k", 1, null, 1);
        live.submit("first", RunTimes.unknown(List.of()), kind);
        report("first", Result.Kind.SUCCEEDED, 100, null);
        live.join("b", "slow", 2);
        live.submit("stuck", RunTimes.unknown(List.of("slow")), kind);
        IntStream.range(0, 100).forEach(i -> live.pass(10));
        Stream.of("second", "third").forEach(id -> live.submit(id, RunTimes.unknown(List.of()), kind));

        assertThat(live.pool.view("third").place()).isEqualTo("fast");
    }

    /** The short jobs alone would keep every machine busy, or stop it as soon as it had started. */
    @Property(tries = 40, seed = "81")
    void underAnyStreamOfArrivalsAResumableJobGetsOnAndEnds(@ForAll long seed, @ForAll boolean fair) {
        Random random = new Random(seed);
        int machines = 1 + random.nextInt(3);
        double load = 0.2 + random.nextDouble();
        List<Job> jobs = new ArrayList<>(
                List.of(job("long", 1, 1000, Traits.of(null, 1, "one", 1).withResumable(true))));
        for (int i = 0; i < 3000; i++) {
            jobs.add(job(
                    "short" + i,
                    (long) (i * 10 / (load * machines)),
                    1 + random.nextInt(19),
                    Traits.of(null, 1, random.nextBoolean() ? "one" : "other", 1)
                            .withResumable(true)));
        }
        Workload workload =
                Workload.of(List.of(new MachineGroup("m", machines)), jobs).withStopCost(SECOND);
        int job = IntStream.range(0, workload.size())
                .filter(each -> workload.id(each).equals("long"))
                .findFirst()
                .orElseThrow();
        Schedule schedule =
                Simulation.run(workload, PoolSettings.replay(Policy.AUTO, ReleaseFactor.TWO_THIRDS), fair, done -> {});

        List<Schedule.Run> runs = schedule.runs(job);
        for (int i = 0; i < runs.size() - 1; i++) {
            assertThat(runs.get(i).end() - runs.get(i).start() - SECOND).isGreaterThanOrEqualTo((5 * SECOND) << i);
        }
        assertThat(runs).hasSizeLessThan(10);
        assertThat(schedule.completion(job)).isLessThan(workload.release(workload.size() - 1));
    }

    @Property(tries = 500, seed = "82")
    void runsAddUpToTheWholeJobAndNoMachineHasTwoAtOnce(@ForAll long seed, @ForAll boolean fair) {
        Workload workload = Instances.resumable(seed, 120);
        Schedule schedule =
                Simulation.run(workload, PoolSettings.replay(Policy.AUTO, ReleaseFactor.TWO_THIRDS), fair, done -> {});
        List<Schedule.Run> all = new ArrayList<>();
        for (int job = 0; job < workload.size(); job++) {
            double done = 0;
            long whole = 0;
            long ready = workload.release(job);
            for (Schedule.Run run : schedule.runs(job)) {
                whole = workload.job(job)
                        .times()
                        .actual(schedule.machineNames()
                                .get(run.machines().get(0))
                                .split("-", -1)[0]);
                done += (double) (run.end() - run.start() - (run.stop() == null ? 0 : workload.stopCost())) / whole;
                assertThat(run.start()).isGreaterThanOrEqualTo(ready);
                assertThat(run.stop() == null || workload.job(job).traits().resumable())
                        .isTrue();
                ready = run.end();
                all.add(run);
            }
            assertThat(done).isCloseTo(1, within(1.0 / whole + 1e-12));
        }
        long[] free = new long[schedule.machineNames().size()];
        all.sort(Comparator.comparingLong(Schedule.Run::start));
        all.forEach(run -> run.machines().forEach(machine -> {
            assertThat(run.start()).isGreaterThanOrEqualTo(free[machine]);
            free[machine] = run.end();
        }));
        Statistics.collect(schedule.stops() > 0);
        Statistics.coverage(checker -> checker.check(true).percentage(share -> share > 30));
    }

    private static Job job(String id, long release, long seconds, Traits traits) {
        return new Job(
                id,
                release * SECOND,
                SECOND,
                RunTimes.onAnyClass(seconds * SECOND),
                0,
                JobLaunch.PLAIN,
                traits,
                Ties.NONE);
    }

    private void submit(String id, long seconds, Traits traits) {
        live.submit(id, RunTimes.onAnyClass(seconds * SECOND), traits);
    }

    private void saved(String id, long seconds) {
        report(id, Result.Kind.CANCELLED, seconds, null);
    }

    private void report(String id, Result.Kind outcome, long seconds, Result.Stop stop) {
        Event.Started start = live.startOf(id);
        live.pool.finish(
                start.run().worker(), id, start.attempt(), new Result(outcome, 0, "", seconds * SECOND, null, stop));
        live.pass(0);
    }

    private List<String> stops() {
        return live.all(Event.Stopped.class).stream()
                .filter(stop -> stop.cause() != null)
                .map(stop -> stop.job().id() + " " + stop.cause().reason() + " "
                        + stop.cause().subject())
                .toList();
    }
}
