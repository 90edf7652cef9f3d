package dev.shunter.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.records.Interner;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.ArrayProgress;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.ClosePool;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.EarlierEnd;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.store.PoolEntries;
import dev.shunter.streams.store.PoolEntry;
import dev.shunter.streams.store.StoreReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JobsTopicTest {
    private static final String RERUN =
            "{'pool':'p','job':'s.1','array':'s','array_size':1,'rerun_of':{'attempt':1,'outcome':'cancelled'}}";

    private RouterDriver router;

    @BeforeEach
    void start(@TempDir Path state) {
        router = new RouterDriver(state, 1);
        router.json(Topic.ARRIVALS, "{'pool':'p','job':'s.1','array':'s','array_size':1}");
        router.send(new CancelJob("p", "s"));
    }

    @AfterEach
    void close() {
        router.close();
    }

    @Test
    void aJobHasARecordForEachStateAndThenATombstone() {
        router.json(Topic.REPORTS, "{'type':'join','pool':'p','worker':'w','machine_class':'cpu','machines':['m']}");
        router.json(Topic.ARRIVALS, RERUN);

        assertThat(router.read(Topic.JOBS))
                .map(record -> record instanceof JobStatus job ? job.getState() + " " + job.getAttempt() : "tombstone")
                .containsExactly("held 1", "cancelled 1", "tombstone", "running 2");
    }

    @Test
    void oneEndGivesOneRerunHoweverOftenItIsAskedFor() {
        router.json(Topic.ARRIVALS, RERUN.replace("'job'", "'args':['other'],'job'"));
        router.json(Topic.ARRIVALS, RERUN);
        router.json(Topic.ARRIVALS, RERUN);
        router.send(new CancelJob("p", "s.1"));
        router.pass(Duration.ofSeconds(1));
        router.json(Topic.ARRIVALS, RERUN);

        assertThat(router.events(Completion.class))
                .extracting(Completion::getAttempt)
                .containsExactly(1, 2);
        assertThat(router.events(Rejection.class))
                .extracting(Rejection::getReason)
                .containsExactly("already_finished", "duplicate", "already_finished");
    }

    @ParameterizedTest
    @ValueSource(longs = {-1, 1L << 40, 1L << 50, Long.MAX_VALUE})
    void noCountInARerunStopsTheRouter(long count) {
        router.send(JobRequest.newBuilder()
                .setPool("p")
                .setJob("t.1")
                .setArray("t")
                .setArraySize(1)
                .setRerunOf(new EarlierEnd(1, Outcome.FAILED, new ArrayProgress("t", 1, count, count, 0L, count)))
                .build());

        assertThat(router.events(Rejection.class)).hasSize(count == 1L << 40 ? 0 : 1);
        assertThat(router.events(Hold.class)).hasSize(count == 1L << 40 ? 2 : 1);
    }

    @Test
    void anArraysIdIsKnownForTheDuplicateWindow() {
        router.json(Topic.ARRIVALS, "{'pool':'p','job':'s'}");
        router.json(Topic.ARRIVALS, "{'pool':'p','job':'b','after':['s']}");
        router.jump(Duration.ofMinutes(6));
        router.json(Topic.ARRIVALS, "{'pool':'p','job':'c','after':['s']}");

        assertThat(router.events(Completion.class).get(1).getOutput()).contains("of the array 's' did not succeed");
        assertThat(router.events(Rejection.class))
                .extracting(Rejection::getReason)
                .containsExactly("invalid", "unknown_job");
    }

    @Test
    void jobsAreListedAgainOnlyInATopicThatHasBeenMadeAgain() {
        router.json(Topic.ARRIVALS, RERUN);
        router.pass(Duration.ofSeconds(1));
        router.read(Topic.JOBS);

        router.crash();
        router.pass(Duration.ofSeconds(1));
        assertThat(router.read(Topic.JOBS)).isEmpty();

        router.jobsTopicId = new Uuid(5, 6);
        router.crash();
        router.pass(Duration.ofSeconds(1));
        assertThat(router.read(Topic.JOBS)).map(Records::job).containsExactly("s.1");

        router.crash();
        router.pass(Duration.ofSeconds(1));
        assertThat(router.read(Topic.JOBS)).isEmpty();
    }

    /** Release 3 wrote only the words, which must give the same codes. */
    @Test
    void aReasonHasItsCodeWithOrWithoutItsHeader() {
        router.raw(Topic.JOBS);
        router.json(Topic.ARRIVALS, "{'pool':'p','job':'held','hold':true}");
        router.json(Topic.ARRIVALS, "{'pool':'p','job':'later','begin':'2030-01-01T00:00:00Z'}");
        router.json(Topic.ARRIVALS, "{'pool':'p','job':'doomed','after':['s']}");
        router.json(Topic.REPORTS, "{'type':'join','pool':'p','worker':'w','machine_class':'cpu','machines':['m']}");
        router.json(Topic.ARRIVALS, "{'pool':'p','job':'fatal','max_lost_workers':1}");
        router.json(Topic.REPORTS, "{'type':'join','pool':'p','worker':'x','machine_class':'cpu','machines':['m']}");
        router.send(new ClosePool("p"));
        List<TestRecord<byte[], byte[]>> records = router.raw(Topic.JOBS);
        List<String> expected = List.of(
                "held HELD",
                "later BEGIN",
                "doomed DEPENDENCY_FAILED",
                "fatal LOST_WORKERS",
                "held POOL_CLOSED",
                "later POOL_CLOSED");

        assertThat(reasons(records)).isEqualTo(expected);
        records.forEach(record -> record.headers().remove(Codec.FACTS_HEADER));
        assertThat(reasons(records)).isEqualTo(expected);
    }

    private static List<String> reasons(List<TestRecord<byte[], byte[]>> records) {
        return records.stream()
                .filter(record -> record.value() != null)
                .map(record -> {
                    ConsumerRecord<byte[], byte[]> read = new ConsumerRecord<>("t", 0, 0, record.key(), record.value());
                    record.headers().forEach(read.headers()::add);
                    return ListedJob.read((JobStatus) Codec.decode(Topic.JOBS, record.value()), read);
                })
                .filter(job -> job.reason() != null)
                .map(job -> job.id() + " " + job.reason())
                .toList();
    }

    @Test
    void jobsAreListedWithTheirTimesAfreshOnceTheClockHasSteppedBack() {
        router.json(Topic.ARRIVALS, RERUN);
        router.pass(Duration.ofSeconds(1));
        router.read(Topic.JOBS);

        // The driver's clock cannot go back. To a router, a pool that was opened in an hour's time looks the same.
        List<PoolEntry> saved = new ArrayList<>();
        StoreReader.read(router.store(), new Interner(), contents -> saved.add(contents.pool()));
        PoolEntry pool = saved.get(0);
        new PoolEntries("p", router.store())
                .store(pool.openedAt() + 3_600_000, pool.listing())
                .put(pool.header());
        router.crash();
        router.pass(Duration.ofSeconds(1));

        assertThat(router.read(Topic.JOBS))
                .singleElement()
                .matches(job -> ((JobStatus) job).getSubmittedAt().isBefore(RouterDriver.START.plusSeconds(4)));
    }
}
