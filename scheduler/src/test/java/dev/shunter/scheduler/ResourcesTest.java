package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shunter.scheduler.simulation.Schedule;
import dev.shunter.scheduler.simulation.Simulation;
import dev.shunter.scheduler.simulation.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResourcesTest {
    private final LiveDriver live = new LiveDriver(Policy.AUTO);

    @Test
    void aJobStartsOnlyWhereAllItsNeedsFitAndGetsGpusOfItsOwn() {
        live.join("small", "node", 8, of(16, 2));
        live.join("large", "node", 8, of(64, 4));
        submit("a", 100, 1, of(20, 3));
        submit("b", 100, 1, of(20, 1));
        submit("c", 100, 1, of(20, 1));
        submit("d", 100, 1, of(8, 2));

        assertThat(live.all(Event.Started.class))
                .extracting(start -> start.job().id() + " " + start.run().worker() + " "
                        + start.run().gpus())
                .containsExactly("a large [0, 1, 2]", "b large [3]", "d small [0, 1]");
        live.finish("b", Result.Kind.SUCCEEDED);
        assertThat(live.startOf("c").run().gpus()).containsExactly(3);
    }

    @Test
    void aJobThatFitsNoWorkerIsToldWhichNeedIsTooLargeAndStartsWhenOneJoins() {
        live.join("a", "node", 8, of(64, 0));
        live.join("b", "node", 2, of(16, 2));
        submit("memory", 1, 1, of(100, 1));
        submit("together", 1, 1, of(32, 1));
        submit("licence", 1, 16, Resources.of(Map.of("licence", 1L)));

        assertThat(live.all(Event.Held.class))
                .extracting(held -> held.job().traits().needs().shortfall(held.widest(), held.most()))
                .containsExactly(
                        "the most that one has is 64G of memory",
                        "none has all of that",
                        "the widest has 8 slots, and none has any licence");
        live.join("c", "node", 1, of(100, 1));
        assertThat(live.startOf("memory").run().worker()).isEqualTo("c");
        live.pool.lose("c");
        live.pass(0);
        assertThat(live.pool.view().held()).isEqualTo(3);
    }

    @Test
    void aJobWithNoGpuLeavesEachFreeGpuASlotWhileOthersAreFree() {
        live.join("a", "gpu", 4, of(0, 1));
        live.join("b", "gpu", 4, of(0, 1));
        live.join("c", "cpu", 2);
        IntStream.range(0, 8).forEach(i -> submit("cpu" + i, 100, 1, Resources.NONE));
        submit("gpu1", 100, 1, of(0, 1));
        submit("gpu2", 100, 1, of(0, 1));

        assertThat(live.all(Event.Started.class)).hasSize(10);
    }

    @Test
    void butItTakesTheLastOneRatherThanWait() {
        live.join("a", "gpu", 1, of(0, 1));
        submit("cpu", 100, 1, Resources.NONE);

        assertThat(live.startOf("cpu")).isNotNull();
    }

    @ParameterizedTest
    @CsvSource({"0, 1, 0", "40, 0, 1"})
    void aLongLineThatWaitsForOneResourceHidesNoJobThatFits(int gigabytes, int gpus, int small) {
        live.join("a", "node", 8, of(64, 1));
        IntStream.range(0, 1000).forEach(i -> submit("line" + i, 10, 1, of(gigabytes, gpus)));
        submit("other", 100_000, 1, of(small, 0));

        assertThat(live.startOf("other")).isNotNull();
    }

    @Test
    void aJobsRankCountsItsLargestShare() {
        LiveDriver ranked = new LiveDriver(PoolSettings.live(Policy.AUTO).withOldestShare(0));
        ranked.join("a", "node", 64, of(0, 4));
        Stream.of("first 4 1", "large 4 10", "small 1 30")
                .map(job -> job.split(" ", -1))
                .forEach(job -> ranked.submit(
                        job[0],
                        RunTimes.onAnyClass(Long.parseLong(job[2]) * Instances.SECOND),
                        traits(null, 1, of(0, Integer.parseInt(job[1])))));
        ranked.finish("first", Result.Kind.SUCCEEDED);

        assertThat(ranked.startOf("small")).isNotNull();
        assertThat(ranked.startOf("large")).isNull();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4})
    void ownersShareTheGpusThoughTheirSlotsAreFew(int gpus) {
        live.pool.share(new Note.Shares(true, Map.of()));
        live.join("a", "node", 64, of(0, gpus));
        for (int i = 0; i < 200; i++) {
            String owner = i < 100 ? "quick" : "slow";
            live.submit(
                    owner + i, RunTimes.onAnyClass((i < 100 ? 1 : 2) * Instances.SECOND), traits(owner, 1, of(0, 1)));
        }
        for (int i = 0; i < 40; i++) {
            live.finish(live.all(Event.Started.class).get(i).job().id(), Result.Kind.SUCCEEDED);
        }

        assertThat(live.all(Event.Started.class).stream()
                        .skip(gpus)
                        .filter(start -> start.job().id().startsWith("slow"))
                        .count())
                .isBetween(19L, 21L);
    }

    @Test
    void whatADrainedSlotHoldsStaysTakenUntilItsJobEnds() {
        live.join("a", "node", 2, of(0, 1));
        submit("first", 100, 1, of(0, 1));
        live.pool.drain(live.startOf("first").run().machines(), "a");
        submit("second", 100, 1, of(0, 1));
        assertThat(live.startOf("second")).isNull();

        live.finish("first", Result.Kind.SUCCEEDED);
        assertThat(live.startOf("second")).isNotNull();
    }

    @Test
    void jobsThatRunOutOfMemoryCountAgainstNoWorker() {
        live.join("a", "node", 1, of(8, 0));
        submit("j", 1, 1, of(1, 0));
        live.pool.finish("a", "j", 1, new Result(Result.Kind.FAILED, 137, "", 1L, new Usage(2L << 30, 0, true), null));

        assertThat(live.pool.view().workers()).isEmpty();
        assertThat(live.all(Event.Completed.class))
                .singleElement()
                .matches(end -> end.result().ranOutOfMemory());
    }

    /** The small ones alone would keep the workers full for ever. */
    @Property(tries = 60, seed = "71")
    void aJobThatNeedsAWholeWorkersMemoryStartsUnderAStreamOfSmallOnes(@ForAll long seed, @ForAll boolean fair) {
        Random random = new Random(seed);
        int workers = 1 + random.nextInt(3);
        List<Job> jobs = new ArrayList<>();
        for (int i = 0; i < 3000; i++) {
            jobs.add(job(
                    "small" + i,
                    i / (4 * workers),
                    1 + random.nextInt(10),
                    traits("many", 1, of(4 + random.nextInt(13), random.nextInt(2)))));
        }
        jobs.add(job("whole", 20, 50, traits(random.nextBoolean() ? "many" : "one", 1, of(64, 0))));

        Workload workload =
                Workload.of(List.of(MachineGroup.ofWorkers("node", workers, 16).with(of(64, 4))), jobs);
        Schedule schedule =
                Simulation.run(workload, PoolSettings.replay(Policy.AUTO, ReleaseFactor.TWO_THIRDS), fair, done -> {});
        int whole = IntStream.range(0, workload.size())
                .filter(job -> workload.id(job).equals("whole"))
                .findFirst()
                .orElseThrow();

        assertThat(IntStream.range(0, workload.size())
                        .filter(job ->
                                workload.id(job).startsWith("small") && schedule.start(job) > schedule.start(whole))
                        .count())
                .isGreaterThan(300);
    }

    @ParameterizedTest
    @CsvSource({
        "21474836480, 20G",
        "5872025600, 5600M",
        "1288490189, 1.2G",
        "1048576, 1M",
        "130023429, 124M",
        "512, 512B",
        "109951162777600, 100T"
    })
    void memoryIsWrittenAsPeopleDo(long bytes, String text) {
        assertThat(Resources.format(Resources.MEMORY, bytes)).isEqualTo(text);
    }

    @Test
    void whatNoJobCanMeanIsRefused() {
        assertThatThrownBy(() -> Resources.of(Map.of("gpu", 1L))).hasMessageContaining("did you mean gpus");
        assertThatThrownBy(() -> submit("bytes", 1, 1, Resources.of(Map.of("memory", 4000L))))
                .hasMessageContaining("give a unit");
        assertThatThrownBy(() ->
                        new LiveDriver(Policy.PAPER).submit("j", RunTimes.onAnyClass(1), traits(null, 1, of(1, 0))))
                .hasMessageContaining("auto");
    }

    private static Resources of(long gigabytes, long gpus) {
        return Resources.of(Map.of(Resources.MEMORY, gigabytes << 30, Resources.GPUS, gpus));
    }

    private static Traits traits(String owner, int slots, Resources resources) {
        return Traits.of(null, 1, owner, JobNeeds.of(slots).with(resources));
    }

    private static Job job(String id, long release, long seconds, Traits traits) {
        return new Job(
                id,
                release * Instances.SECOND,
                Instances.SECOND,
                RunTimes.onAnyClass(seconds * Instances.SECOND),
                0,
                JobLaunch.PLAIN,
                traits,
                Ties.NONE);
    }

    private void submit(String id, long seconds, int slots, Resources resources) {
        live.submit(id, RunTimes.onAnyClass(seconds * Instances.SECOND), traits(null, slots, resources));
    }

    @Test
    void aJobWithSeveralGpusGetsWholeCardsBeforeTheInstancesOfASplitOne() {
        LiveDriver split = new LiveDriver(Policy.AUTO);
        split.pool.join(new Offer(
                "w",
                "gpu",
                List.of("w-1", "w-2"),
                null,
                Set.of(Ability.SPLIT_GPUS),
                Resources.of(Map.of("gpus", 5L)),
                null));
        for (long gpus = 2; gpus > 0; gpus--) {
            split.submit(
                    "j" + gpus,
                    RunTimes.onAnyClass(Instances.SECOND),
                    Traits.PLAIN.withNeeds(JobNeeds.of(1).with(Resources.of(Map.of("gpus", gpus)))));
        }

        assertThat(split.startOf("j2").run().gpus()).containsExactly(3, 4);
        assertThat(split.startOf("j1").run().gpus()).containsExactly(0);
    }
}
