package dev.shunter.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.shunter.records.Interner;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.ClosePool;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Heartbeat;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.Join;
import dev.shunter.schemas.MachineChange;
import dev.shunter.schemas.OpenPool;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolChange;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Requeue;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.store.StoreReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LivePoolTest {
    private static final Heartbeat BEAT = new Heartbeat("p", "w");

    private RouterDriver router;

    @BeforeEach
    void start(@TempDir Path state) {
        router = new RouterDriver(state, 1);
    }

    @AfterEach
    void close() {
        router.close();
    }

    @Test
    void aWorkerInAnyLanguageCanSpeakJson() {
        router.json(Topic.ARRIVALS, "{'pool':'p','time':{'cpu':'90s'},'args':['a b']}");
        assertThat(router.events(PoolChange.class).get(0).getSettings().getPolicy())
                .isEqualTo("auto");
        router.json(Topic.REPORTS, "{'type':'join','pool':'p','worker':'w','machine_class':'cpu','machines':['m']}");
        Start start = router.events(Start.class).get(0);
        assertThat(start.getArgs()).containsExactly("a b");
        router.pass(Duration.ofSeconds(2));
        router.json(
                Topic.REPORTS,
                "{'type':'finished','pool':'p','worker':'w','job':'" + start.getJob()
                        + "','attempt':1,'outcome':'failed','exit_status':3}");
        assertThat(router.events(Completion.class))
                .extracting(Completion::getTime, Completion::getOutcome, Completion::getExitStatus)
                .containsExactly(tuple(2_000_000L, Outcome.FAILED, 3));
    }

    @Test
    void aLeaseLapsesOnlyAfterAWholeLeaseOfSilence() {
        router.send(join(), job("a"));
        for (int i = 0; i < 5; i++) {
            router.pass(Duration.ofSeconds(14));
            router.send(BEAT);
        }
        router.pass(Duration.ofMillis(14_900));
        assertThat(router.events(Requeue.class)).isEmpty();
        router.pass(Duration.ofMillis(200));
        assertThat(router.events(MachineChange.class))
                .extracting(MachineChange::getChange)
                .containsExactly("joined", "lost");
        assertThat(router.events(Hold.class)).extracting(Hold::getAttempt).containsExactly(2);
    }

    @Test
    void theRoutersOwnAbsenceExpiresNothing() {
        router.send(join(), job("a"));
        router.jump(Duration.ofHours(1));
        router.pass(Duration.ofSeconds(7));
        router.send(BEAT);
        router.pass(Duration.ofSeconds(7));
        assertThat(router.events(MachineChange.class)).hasSize(1);
    }

    @Test
    void anIdIsRefusedUntilTheWindowHasPassed() {
        router.send(job("a"), job("a"), new CancelJob("p", "a"), job("a"), job("a1"), new ClosePool("p"));
        router.jump(Duration.ofMinutes(4));
        router.send(job("a"));
        assertThat(router.events(Rejection.class))
                .extracting(Rejection::getReason)
                .containsExactlyInAnyOrder("duplicate", "already_finished", "already_finished");
        router.jump(Duration.ofMinutes(2));
        router.send(job("a"));
        assertThat(router.events(Hold.class)).extracting(Hold::getJob).containsExactly("a", "a1", "a");
    }

    @Test
    void paperStartsAJobAtItsModifiedReleaseOnTheWallClock() {
        router.send(new OpenPool("p", null, "paper", null, List.of(), null, null), join(), job("a"));
        router.pass(Duration.ofMillis(1900));
        assertThat(router.events(Start.class)).isEmpty();
        router.pass(Duration.ofMillis(100));
        assertThat(router.events(Start.class)).extracting(Start::getTime).containsExactly(2_000_000L);
    }

    @Test
    void aFullPoolRejectsAndAnInvalidJobOpensNone() {
        router.json(Topic.ARRIVALS, "{'pool':'q','slots':0}");
        router.send(new OpenPool("p", null, null, null, List.of(), null, 1), job("a"), job("b"));
        assertThat(router.events(Rejection.class))
                .extracting(Rejection::getReason)
                .containsExactly("invalid", "limit");
        assertThat(router.events(PoolChange.class))
                .extracting(PoolChange::getPool)
                .containsExactly("p");
    }

    @Test
    void aWorkerOfAClosedPoolIsToldSoAndCannotReopenIt() {
        router.send(join(), new ClosePool("p"), BEAT, new Join("p", "w2", "cpu", List.of("m"), true));
        assertThat(router.events(Rejection.class))
                .extracting(Rejection::getWorker, Rejection::getReason)
                .containsExactly(tuple("w", "unknown_worker"), tuple("w2", "unknown_pool"));
        assertThat(router.events(PoolChange.class))
                .last()
                .extracting(PoolChange::getPhase)
                .isEqualTo(Phase.CLOSED);
    }

    @Test
    void anotherJobUnderAUsedIdIsToldWhatDiffers() {
        for (int round = 0; round < 2; round++) {
            router.json(Topic.ARRIVALS, "{'pool':'p','job':'a','args':['x','y']}");
            router.json(Topic.ARRIVALS, "{'pool':'p','job':'a','args':['x','y'],'owner':'another'}");
            router.json(Topic.ARRIVALS, "{'pool':'p','job':'a','args':['xy'],'slots':2}");
            router.send(new CancelJob("p", "a"));
        }
        assertThat(router.events(Rejection.class).stream()
                        .filter(rejection -> rejection.getMessage().contains("differs")))
                .allMatch(rejection -> rejection.getMessage().endsWith("differs in args, slots"))
                .extracting(Rejection::getReason)
                .containsExactly("duplicate", "already_finished");
    }

    @Test
    void onlyTheLatestClosedPoolsAreRemembered() {
        for (int i = 0; i < 1003; i++) {
            router.send(new OpenPool("p" + i, null, null, null, List.of(), null, null), new ClosePool("p" + i));
        }
        List<String> kept = new ArrayList<>();
        StoreReader.read(router.store(), new Interner(), pool -> kept.add(pool.name()));
        assertThat(kept).hasSize(1000).contains("p3", "p1002").doesNotContain("p2");
    }

    private static Join join() {
        return new Join("p", "w", "cpu", List.of("m"), false);
    }

    private static SubmitJob job(String id) {
        return SubmitJob.newBuilder()
                .setPool("p")
                .setJob(id)
                .setTime(Map.of("cpu", 3_000_000L))
                .build();
    }
}
