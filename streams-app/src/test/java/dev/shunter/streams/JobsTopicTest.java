package dev.shunter.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.schemas.ArrayProgress;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.EarlierEnd;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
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
}
