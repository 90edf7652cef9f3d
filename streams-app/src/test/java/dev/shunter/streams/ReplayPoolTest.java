package dev.shunter.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.records.Interner;
import dev.shunter.schemas.Assignment;
import dev.shunter.schemas.ClosePool;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.MachineCount;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.OpenPool;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolChange;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Tick;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.store.StoreReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplayPoolTest {
    private RouterDriver router;

    @BeforeEach
    void open(@TempDir Path state) {
        router = new RouterDriver(state, 1);
        router.json(
                Topic.ARRIVALS,
                "{'type':'open_pool','pool':'p','mode':'replay','machines':[{'machine_class':'m','count':1}]}");
    }

    @AfterEach
    void close() {
        router.close();
    }

    @Test
    void ticksMakeEventsFlowBeforeTheClose() {
        router.json(Topic.ARRIVALS, "{'pool':'p','job':'a','release':0,'time':{'m':3},'actual':{'m':1}}");
        router.send(new Tick("p", 2_500_000L));
        assertThat(router.events(Start.class)).extracting(Start::getTime).containsExactly(2_000_000L);
        assertThat(router.events(Completion.class)).isEmpty();
        router.send(new Tick("p", 3_000_000L));
        assertThat(router.events(Completion.class))
                .extracting(Completion::getTime)
                .containsExactly(3_000_000L);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            not json | undecodable
            {'pool':'','release':9,'time':{'m':1}} | invalid
            {'pool':'nowhere','release':9,'time':{'m':1}} | unknown_pool
            {'pool':'p','release':4,'time':{'m':1}} | late_release
            {'pool':'p','time':{'m':1}} | wrong_mode
            {'pool':'p','release':900,'time':{'other':1}} | no_machine
            {'pool':'p','release':900,'time':{'m':-0.000001}} | invalid
            {'pool':'p','release':900,'time':{}} | invalid
            {'pool':'p','release':900,'weight':-1,'time':{'m':1}} | invalid
            {'pool':'p','job':'first','release':5,'time':{'m':1}} | duplicate
            {'type':'tick','pool':'p','time':-1} | invalid
            {'type':'open_pool','pool':'p','mode':'replay'} | pool_exists
            {'type':'open_pool','pool':'q','mode':'replay'} | invalid
            {'type':'cancel_job','pool':'p','job':'first'} | wrong_mode
            """)
    void aFaultyRecordIsRejectedAndThePoolCarriesOn(String json, String reason) {
        router.send(job("first", 5));
        router.json(Topic.ARRIVALS, json);
        router.send(job("second", 6), new ClosePool("p"));
        assertThat(router.events(Rejection.class)).singleElement().satisfies(rejection -> {
            assertThat(rejection.getReason()).isEqualTo(reason);
            assertThat(rejection.getOffset()).isEqualTo(2);
            assertThat(UTF_8.decode(rejection.getInput()).toString()).isEqualTo(json.replace('\'', '"'));
        });
        assertThat(router.events(Completion.class))
                .extracting(Completion::getJob)
                .containsExactly("first", "second");
        assertNoGaps();
    }

    @Test
    void inputsThatPileUpBehindALongAdvanceSpeedItUp() {
        IntStream.range(0, 30_000).forEach(i -> router.send(job("j" + i, 0)));
        router.send(new Tick("p", 1_000_000_000_000L));
        long most = 0;
        for (int i = 0; i < 2500; i++) {
            router.send(job("late" + i, 1_000_000));
            most = i % 50 == 0 ? Math.max(most, waitingInputs()) : most;
        }
        assertThat(most).isBetween(1000L, 1300L);
        assertThat(router.events(Rejection.class)).isEmpty();
    }

    private long waitingInputs() {
        long count = 0;
        try (KeyValueIterator<Bytes, byte[]> inputs =
                router.store().range(Bytes.wrap(new byte[] {'p', 0, 3}), Bytes.wrap(new byte[] {'p', 0, 4}))) {
            for (; inputs.hasNext(); inputs.next()) {
                count++;
            }
        }
        return count;
    }

    @Test
    void aLongAdvanceIsSlicedAndLaterInputsKeepTheirOrder() {
        int jobs = 2400;
        IntStream.range(0, jobs).forEach(i -> router.send(job("j" + i, 0)));
        router.send(job("late", 1_000_000), new ClosePool("p"), job("too late", 2_000_000));
        assertThat(router.events(Completion.class)).hasSizeBetween(1, jobs / 2);

        router.pass(Duration.ofSeconds(1));
        assertThat(router.events(Completion.class))
                .hasSize(jobs + 1)
                .last()
                .extracting(Completion::getJob)
                .isEqualTo("late");
        assertThat(router.events(Rejection.class)).extracting(Rejection::getJob).containsExactly("too late");
        assertNoGaps();
        assertThat(router.entries())
                .as("beside the bookmarks")
                .filteredOn(entry -> !entry.startsWith("01"))
                .hasSize(1);
    }

    @Test
    void onePoolsLongDrainDoesNotStarveAnother() {
        router.json(
                Topic.ARRIVALS,
                "{'type':'open_pool','pool':'q','mode':'replay','machines':[{'machine_class':'m','count':1}]}");
        IntStream.range(0, 20).forEach(i -> router.json(Topic.ARRIVALS, "{'pool':'q','release':0,'time':{'m':3}}"));
        IntStream.range(0, 3200).forEach(i -> router.send(job("j" + i, 0)));
        router.send(new ClosePool("p"), new ClosePool("q"));

        router.pass(Duration.ofMillis(200));
        assertThat(closedPools()).containsExactly("q");
        router.pass(Duration.ofSeconds(1));
        assertThat(closedPools()).containsExactly("q", "p");
    }

    private List<String> closedPools() {
        return router.events(PoolChange.class).stream()
                .filter(change -> change.getPhase() == Phase.CLOSED)
                .map(PoolChange::getPool)
                .toList();
    }

    @Test
    void everyCommitHoldsTheStateThatGoesWithItsEvents() {
        for (int i = 1; i <= 3; i++) {
            router.send(job("j" + i, 0));
            List<StoreReader.Contents> stored = new ArrayList<>();
            StoreReader.read(router.store(), new Interner(), stored::add);
            assertThat(stored.get(0).jobs()).hasSize(i);
            assertThat(stored.get(0).header().sequence())
                    .isEqualTo(router.events().size());
        }
    }

    @Test
    void aReopenedPoolContinuesItsSequence() {
        router.send(job("a", 7), new ClosePool("p"));
        router.send(
                OpenPool.newBuilder()
                        .setPool("p")
                        .setMode(Mode.REPLAY)
                        .setMachines(List.of(new MachineCount("m", 2)))
                        .build(),
                job("a", 0));
        assertThat(router.events(Assignment.class)).hasSize(2);
        assertNoGaps();
    }

    private void assertNoGaps() {
        List<Long> sequences = router.events().stream()
                .map(Records::sequence)
                .filter(sequence -> sequence > 0)
                .toList();
        assertThat(sequences)
                .isEqualTo(LongStream.rangeClosed(1, sequences.size()).boxed().toList());
    }

    private static SubmitJob job(String id, long release) {
        return SubmitJob.newBuilder()
                .setPool("p")
                .setJob(id)
                .setRelease(release * 1_000_000)
                .setTime(Map.of("m", 3_000_000L))
                .build();
    }
}
