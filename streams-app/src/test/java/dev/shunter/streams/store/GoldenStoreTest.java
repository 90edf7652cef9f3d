package dev.shunter.streams.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shunter.records.Interner;
import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.Conditions;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.HoldReason;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Launch;
import dev.shunter.scheduler.Needs;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Setbacks;
import dev.shunter.scheduler.Share;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Totals;
import dev.shunter.scheduler.Traits;
import dev.shunter.scheduler.Update;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.RunDetails;
import dev.shunter.schemas.RunUsage;
import dev.shunter.schemas.Tick;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.RouterDriver;
import dev.shunter.streams.records.Envelope;
import dev.shunter.streams.records.Input;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Users' changelogs hold these bytes. A new format gets a new version and a new file, and this one must still open. */
class GoldenStoreTest {
    private static final Path FILE = Path.of("src/test/resources/golden-store-v1.tsv");
    private static final HexFormat HEX = HexFormat.of();
    private static final long OPENED_AT = 1_767_225_600_000L;
    private static final PoolStore.Header HEADER = new PoolStore.Header(
            new PoolSettings(true, Policy.TIGHT, new ReleaseFactor(1, 2), 3_000_000, 99),
            Event.Phase.CLOSING,
            true,
            500,
            42,
            8,
            new Totals(20, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1.5, 2.5, 3.5));
    private static final PoolStore.MachineEntry MACHINE =
            new PoolStore.MachineEntry(7, "node-1", "cpu", "w", true, 10, 600, 700, 30);
    private static final PoolStore.JobEntry JOB = new PoolStore.JobEntry(
            19,
            new Job(
                    "größe",
                    100,
                    2_000_000,
                    new RunTimes(List.of("cpu", "gpu"), new long[] {200, 300}, new long[] {210, 310}),
                    0.5,
                    new Launch(List.of("a b"), 2, 900)),
            PoolStore.Stage.STOPPING,
            7,
            400,
            3,
            1);
    private static final Tick INPUT = new Tick("p", 5L);

    private RouterDriver router;
    private KeyValueStore<Bytes, byte[]> store;

    @BeforeEach
    void open(@TempDir Path state) {
        router = new RouterDriver(state, 1);
        store = router.store();
    }

    @AfterEach
    void close() {
        router.close();
    }

    @Test
    void aWaitingReportKeepsItsDetailsInVersion4() throws IOException {
        RunDetails run = RunDetails.newBuilder()
                .setRunTime(7)
                .setUsage(new RunUsage(1L, 2L, true))
                .build();
        Finished report = new Finished("p", "w", "j", 1, Outcome.FAILED, 137, "");
        Envelope envelope = new Envelope(Topic.REPORTS, 2, 77, Codec.AVRO.encode(report), Codec.AVRO.encode(run));
        new PoolEntries("p", store).inputs().put(4, new Input(envelope, "p", report));
        Files.write(Path.of("target/golden-store-v4.tsv"), lines());
        assertThat(lines()).isEqualTo(Files.readAllLines(Path.of("src/test/resources/golden-store-v4.tsv")));

        Input read = new PoolEntries("p", store).inputs().get(4);
        assertThat(read.message()).isEqualTo(report);
        assertThat(read.envelope().run()).isEqualTo(run);
    }

    @Test
    void theReleasedBytesOpenWhole() throws IOException {
        load(1);
        assertThat(contents())
                .containsExactly(new StoreReader.Contents(
                        "p",
                        OPENED_AT,
                        HEADER,
                        List.of(MACHINE),
                        List.of(JOB),
                        List.of(),
                        new StoredInputs.Extent(4, 1, Codec.AVRO.encode(INPUT).length),
                        StoredInputs.Extent.NONE));
        assertThat(new PoolEntries("p", store).inputs().get(4).message()).isEqualTo(INPUT);
    }

    @Test
    void whatVersion1CannotHoldIsWrittenAsVersion2AndReadBack() throws IOException {
        PoolStore pool = new PoolEntries("p", store).ofPoolOpenedAt(OPENED_AT);
        pool.put(SecondVersion.HEADER);
        SecondVersion.JOBS.forEach(pool::put);
        SecondVersion.NOTES.forEach(pool::put);
        Files.write(Path.of("target/golden-store-v2.tsv"), lines());
        assertThat(lines()).isEqualTo(Files.readAllLines(Path.of("src/test/resources/golden-store-v2.tsv")));
        assertThat(contents()).singleElement().satisfies(read -> {
            assertThat(read.header()).isEqualTo(SecondVersion.HEADER);
            assertThat(read.jobs()).isEqualTo(SecondVersion.JOBS);
            assertThat(read.notes()).containsExactlyInAnyOrderElementsOf(SecondVersion.NOTES);
        });
    }

    @Test
    void whatVersion2CannotHoldIsWrittenAsVersion3AndReadBack() throws IOException {
        Resources resources = Resources.of(Map.of("gpus", 2L, "memory", 1L << 34));
        Job job = new Job(
                "s.1",
                0,
                1,
                RunTimes.unknown(List.of()),
                0,
                new Launch(List.of("a"), 0, 0, 5, Map.of("b", "größe", "a", "")),
                new Traits(null, 1, null, new Needs(1, Set.of(Ability.COMMANDS), resources), true),
                new Ties("s", 2, List.of("x", "y"), new Conditions(Set.of("x"), Set.of("y"), 4, true, 5)));
        PoolStore.MachineEntry machine = new PoolStore.MachineEntry(
                0,
                "m",
                "c",
                "w",
                false,
                1,
                2,
                3,
                4,
                Set.of(Ability.COMMANDS, Ability.USERS, Ability.LIMITS, Ability.STOPS),
                resources);
        PoolStore.JobEntry entry = new PoolStore.JobEntry(
                1,
                job,
                PoolStore.Stage.HELD,
                PoolStore.NO_MACHINE,
                0,
                1,
                0,
                new PoolStore.Plan(
                        null,
                        null,
                        List.of(),
                        false,
                        Setbacks.NONE,
                        List.of(),
                        HoldReason.USER,
                        2.5,
                        List.of(1, 3),
                        new Progress(
                                2,
                                Map.of("c", 8L),
                                new Progress.Current(1, 2, 3, new StopCause(StopCause.Reason.MOVE, "d"), 4)),
                        "w"));
        PoolStore pool = new PoolEntries("p", store).ofPoolOpenedAt(OPENED_AT);
        pool.put(HEADER);
        pool.put(entry);
        pool.put(machine);
        Note.Trend trend = new Note.Trend(1, 2, 3);
        List<Note> notes = List.of(
                new Note.History(
                        true, "k", 1, 2, trend, trend, 3, Map.of(), new Note.RecentUse(4, 5, List.of(6L), List.of(7L))),
                new Note.Shares(true, Map.of("ada", new Share(2500, 8))),
                new Note.StopCost(1, true, 2),
                new Note.Sweep(
                        "s", "ada", null, 1, new Update(1L, 2, 3, List.of("c"), 4, true, 5L, Map.of("gpus", 0L))),
                new Note.Throttle("s", 4),
                new Note.Turn("c", null, 7),
                new Note.Turn("c", "ada", 9));
        notes.forEach(pool::put);
        new EnvironmentEntries(store).put(new EnvironmentEntries.Due(OPENED_AT, "p\0id"));
        Files.write(Path.of("target/golden-store-v3.tsv"), lines());

        assertThat(lines()).isEqualTo(Files.readAllLines(Path.of("src/test/resources/golden-store-v3.tsv")));
        assertThat(contents().get(0).jobs()).containsExactly(entry);
        assertThat(contents().get(0).machines()).containsExactly(machine);
        assertThat(contents().get(0).notes()).isEqualTo(notes);
    }

    @Test
    void aPoolOfVersion1TakesEntriesOfVersion2BesideItsOwn() throws IOException {
        load(1);
        SecondVersion.JOBS.forEach(new PoolEntries("p", store).ofPoolOpenedAt(OPENED_AT)::put);
        assertThat(contents().get(0).jobs()).startsWith(JOB).containsAll(SecondVersion.JOBS);
        assertThat(lines()).containsAll(Files.readAllLines(FILE));
    }

    @Test
    void aPoolStoresItsWorkersFailuresWhicheverRecordsItGets() {
        router.json(Topic.ARRIVALS, "{'type':'open_pool','pool':'p','policy':'adaptive'}");
        router.json(Topic.REPORTS, "{'type':'join','pool':'p','worker':'w','machine_class':'cpu','machines':['m']}");
        router.json(Topic.ARRIVALS, "{'pool':'p','job':'j','time':{'cpu':1},'retries':1}");
        router.json(Topic.REPORTS, "{'type':'join','pool':'p','worker':'x','machine_class':'cpu','machines':['n']}");
        router.json(
                Topic.REPORTS, "{'type':'finished','pool':'p','worker':'w','job':'j','attempt':1,'outcome':'failed'}");

        assertThat(contents().get(0).notes()).singleElement().isInstanceOf(Note.Worker.class);
    }

    @Test
    void theBookmarksAndTasksOfVersion3AreRead() throws IOException {
        for (String line : Files.readAllLines(Path.of("src/test/resources/golden-partition-v3.tsv"))) {
            String[] entry = line.split("\t", 2);
            store.put(Bytes.wrap(HEX.parseHex(entry[0])), HEX.parseHex(entry[1]));
        }
        assertThat(new Bookmarks(store, 0, 1).get(Topic.REPORTS))
                .isEqualTo(new Bookmarks.Bookmark(new Uuid(-1, 2), 77, -1, OPENED_AT, 5));
        assertThat(LongStream.range(0, 8).filter(new PoolEntries("p", store).tasks("s")::has))
                .containsExactly(1L, 3L, 5L, 6L);
        assertThat(contents()).isEmpty();

        Bookmarks.Bookmark next = new Bookmarks.Bookmark(new Uuid(-1, 2), 78, 3, OPENED_AT, 5);
        new Bookmarks(store, 0, 1).put(Topic.REPORTS, next);
        assertThat(new Bookmarks(store, 0, 1).get(Topic.REPORTS)).isEqualTo(next);
    }

    @Test
    void aNewerVersionIsRefused() throws IOException {
        load(5);
        assertThatThrownBy(() -> StoreReader.read(store, new Interner(), pool -> {}))
                .hasMessageContaining("format version 5");
    }

    @Test
    void aFinishedIdIsWrittenAsReleasedWithAFingerprintBehind() {
        router.json(Topic.ARRIVALS, "{'pool':'p','job':'j','time':{'cpu':1}}");
        router.send(new CancelJob("p", "j"));
        assertThat(router.changelog(RouterStores.FINISHED))
                .containsExactly("70006a" + "0000019b76daa800" + "00000000\t01" + "03" + "00000001"
                        + "cade106cb217ddc40000000083cf6d7d000000002569e4919416ac93d271c07fd271c07f531a35e4"
                        + "0000000000000000");
    }

    private void load(int version) throws IOException {
        for (String line : Files.readAllLines(FILE)) {
            byte[] value = HEX.parseHex(line.substring(line.indexOf('\t') + 1));
            value[0] = (byte) version;
            store.put(Bytes.wrap(HEX.parseHex(line.substring(0, line.indexOf('\t')))), value);
        }
    }

    private List<StoreReader.Contents> contents() {
        List<StoreReader.Contents> pools = new ArrayList<>();
        StoreReader.read(store, new Interner(), pools::add);
        return pools;
    }

    /** Without the partition's bookmarks. */
    private List<String> lines() {
        List<String> lines = router.entries();
        lines.removeIf(line -> line.startsWith("01"));
        return lines;
    }
}
