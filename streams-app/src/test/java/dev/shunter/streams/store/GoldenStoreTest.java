package dev.shunter.streams.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shunter.records.Interner;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Totals;
import dev.shunter.scheduler.Traits;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.RunDetails;
import dev.shunter.schemas.RunUsage;
import dev.shunter.schemas.Tick;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.RouterDriver;
import dev.shunter.streams.earlier.EarlierEntries;
import dev.shunter.streams.records.Envelope;
import dev.shunter.streams.records.Fingerprint;
import dev.shunter.streams.records.Input;
import dev.shunter.streams.state.StoredEnd;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Users' changelogs hold these bytes. A new format gets a new version and a new file, and this one must still open. */
class GoldenStoreTest {
    private static final PoolEntry.Listing LISTING = new PoolEntry.Listing("id", 3);
    private static final HexFormat HEX = HexFormat.of();
    private static final long OPENED_AT = 1_767_225_600_000L;
    private static final PoolStore.Header HEADER = new PoolStore.Header(
            new PoolSettings(
                    true, Policy.TIGHT, new ReleaseFactor(1, 2), 3_000_000, 99, PoolSettings.DEFAULT_OLDEST_SHARE),
            Event.Phase.CLOSING,
            true,
            500,
            42,
            8,
            new Totals(20, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1.5, 2.5, 3.5));
    private static final PoolStore.MachineEntry MACHINE = new PoolStore.MachineEntry(
            7, "node-1", "cpu", "w", true, 10, 600, 700, 30, Set.of(), Resources.NONE, null, null);
    private static final PoolStore.JobEntry JOB = new PoolStore.JobEntry(
            19,
            new Job(
                    "größe",
                    100,
                    2_000_000,
                    new RunTimes(List.of("cpu", "gpu"), new long[] {200, 300}, new long[] {210, 310}),
                    0.5,
                    new JobLaunch(List.of("a b"), 2, 900, JobLaunch.DEFAULT_MAX_LOST_WORKERS, Map.of()),
                    Traits.PLAIN,
                    Ties.NONE),
            PoolStore.Stage.STOPPING,
            7,
            400,
            3,
            1,
            PoolStore.Plan.NONE);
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

        Input read = new PoolEntries("p", store).inputs().get(4);
        assertThat(read.message()).isEqualTo(report);
        assertThat(read.envelope().run()).isEqualTo(run);
    }

    @Test
    void theReleasedBytesOpenWhole() throws IOException {
        load("store-v1");
        assertThat(contents())
                .containsExactly(new StoreReader.Contents(
                        "p",
                        new PoolEntry(OPENED_AT, null, HEADER),
                        List.of(MACHINE),
                        List.of(JOB),
                        List.of(),
                        new StoredInputs.Extent(4, 1, Codec.AVRO.encode(INPUT).length),
                        StoredInputs.Extent.NONE));
        assertThat(new PoolEntries("p", store).inputs().get(4).message()).isEqualTo(INPUT);
    }

    @Test
    void version2OpensWhole() throws IOException {
        load("store-v2");

        assertThat(contents()).singleElement().satisfies(read -> {
            assertThat(read.header()).isEqualTo(SecondVersion.HEADER);
            assertThat(read.jobs()).isEqualTo(SecondVersion.JOBS);
            assertThat(read.notes()).containsExactlyInAnyOrderElementsOf(SecondVersion.NOTES);
        });
    }

    @Test
    void version3OpensWhole() throws IOException {
        load("store-v3");

        assertThat(contents().get(0).jobs()).containsExactly(ThirdVersion.ENTRY);
        assertThat(contents().get(0).machines()).containsExactly(ThirdVersion.MACHINE);
        assertThat(contents().get(0).notes()).isEqualTo(ThirdVersion.NOTES);
        assertThat(new EnvironmentEntries(store).find("p\0id").time()).isEqualTo(OPENED_AT);
    }

    /** If a record gains a field, this file stays as it is, and must still open. */
    @Test
    void version4OpensWhole() throws IOException {
        load("store-v4");

        assertHoldsOneOfEach();
    }

    @Test
    void everyEntryIsWrittenAsVersion4AndReadBack() throws IOException {
        load("store-v1");
        PoolStore pool = new PoolEntries("p", store).store(OPENED_AT, LISTING);

        pool.put(SecondVersion.HEADER);
        pool.put(MACHINE);
        pool.put(ThirdVersion.MACHINE);
        jobs().forEach(pool::put);
        notes().forEach(pool::put);
        new PoolEntries("p", store)
                .inputs()
                .put(4, new PoolEntries("p", store).inputs().get(4));

        Files.write(Path.of("target/golden-store-v4.tsv"), lines());
        assertThat(lines()).allMatch(line -> line.contains("\t04c301"));
        assertHoldsOneOfEach();
    }

    private void assertHoldsOneOfEach() {
        assertThat(contents()).singleElement().satisfies(read -> {
            assertThat(read.pool()).isEqualTo(new PoolEntry(OPENED_AT, LISTING, SecondVersion.HEADER));
            assertThat(read.machines()).containsExactly(ThirdVersion.MACHINE, MACHINE);
            assertThat(read.jobs()).isEqualTo(jobs());
            assertThat(read.notes()).containsExactlyInAnyOrderElementsOf(notes());
        });
        assertThat(new PoolEntries("p", store).inputs().get(4).message()).isEqualTo(INPUT);
    }

    private static List<PoolStore.JobEntry> jobs() {
        return Stream.concat(Stream.of(ThirdVersion.ENTRY, JOB), SecondVersion.JOBS.stream())
                .toList();
    }

    /** A pool has one sweep at a time. */
    private static List<Note> notes() {
        return Stream.concat(
                        SecondVersion.NOTES.stream().filter(note -> !(note instanceof Note.Sweep)),
                        ThirdVersion.NOTES.stream())
                .toList();
    }

    @Test
    void aPoolOfVersion1TakesEntriesOfVersion4BesideItsOwn() throws IOException {
        load("store-v1");
        List<String> before = lines();

        SecondVersion.JOBS.forEach(new PoolEntries("p", store).store(OPENED_AT, null)::put);

        assertThat(contents().get(0).jobs()).startsWith(JOB).containsAll(SecondVersion.JOBS);
        assertThat(lines()).containsAll(before);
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
        load("partition-v3");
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
        load("store-v4");
        store.put(StoreKeys.key(new byte[] {'p'}, StoreKeys.POOL, 0), new byte[] {5});
        assertThatThrownBy(() -> StoreReader.read(store, new Interner(), pool -> {}))
                .hasMessageContaining("format version 5");
    }

    @Test
    void aRecordWithTheFieldsOfANewerReleaseIsRefused() {
        store.put(StoreKeys.key(new byte[] {'p'}, StoreKeys.POOL, 0), HEX.parseHex("04c301" + "00".repeat(12)));

        assertThatThrownBy(this::contents)
                .hasMessageContaining("a StoredPool with fields that this release does not know");
    }

    @Test
    void aJobThatEndedUnderRelease3IsStillKnownForItsRepeat() {
        byte[] released = HEX.parseHex("01" + "03" + "00000001"
                + "cade106cb217ddc40000000083cf6d7d000000002569e4919416ac93d271c07fd271c07f531a35e4"
                + "0000000000000000");
        Job job = new Job("j", 0, 1_000_000, RunTimes.exactly(Map.of("cpu", 1_000_000L)));

        assertThat(EarlierEntries.end(released))
                .isEqualTo(new StoredEnd("CANCELLED", 1, ByteBuffer.wrap(Fingerprint.of(job)), null));
    }

    private void load(String name) throws IOException {
        for (String line : Files.readAllLines(Path.of("src/test/resources/golden-" + name + ".tsv"))) {
            String[] entry = line.split("\t", 2);
            store.put(Bytes.wrap(HEX.parseHex(entry[0])), HEX.parseHex(entry[1]));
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
