package dev.shunter.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
