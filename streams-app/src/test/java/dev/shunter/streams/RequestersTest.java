package dev.shunter.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.schemas.Attribution;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the router does for a user of the API. */
class RequestersTest {
    private static final String ADA = "'requester':{'user':'ada'}";
    private static final String BOB = "'requester':{'user':'bob'}";

    private RouterDriver router;

    @BeforeEach
    void start(@TempDir Path state) {
        router = new RouterDriver(state, 1);
        router.json(Topic.ARRIVALS, "{'type':'open_pool','pool':'p'}");
    }

    @AfterEach
    void close() {
        router.close();
    }

    @Test
    void eachRequestHasOneAnswerWithItsOffsetAndADrainOneForEachMachine() {
        router.json(Topic.REPORTS, "{'type':'join','pool':'p','worker':'w','machine_class':'c','machines':['m','n']}");
        send("'job':'first','hold':true");
        send("'job':'next','after':['first']");
        send("'type':'job_change','change':'cancel','job':'first'");
        send("'type':'share_change','owner':'ada','cap':1");
        send("'type':'drain','machines':['m','n']");
        send("'type':'close_pool'");

        List<String> answers = new ArrayList<>();
        for (Topic topic : List.of(Topic.ASSIGNMENTS, Topic.STARTS, Topic.COMPLETIONS, Topic.STATUS)) {
            router.raw(topic)
                    .forEach(record -> record.headers()
                            .headers(Codec.ANSWERS_HEADER)
                            .forEach(mark -> answers.add(
                                    Codec.decodeDetails(mark.value()).get("offset") + " "
                                            + Codec.decode(topic, record.value())
                                                    .getSchema()
                                                    .getName())));
        }
        assertThat(answers.stream().distinct())
                .containsExactlyInAnyOrder(
                        "0 PoolChange", "3 Completion", "4 PoolStatus", "5 MachineChange", "6 PoolChange");
        assertThat(answers).filteredOn(answer -> !answer.startsWith("5")).doesNotHaveDuplicates();
    }

    @Test
    void aUserChangesOnlyTheirOwnJobsAndAnAdministratorAny() {
        send("'job':'j','owner':'ada'," + ADA);
        send("'job':'s.1','array':'s','array_size':2,'owner':'ada'," + ADA);
        send("'job':'nobodys'");
        router.crash();

        for (String selection :
                List.of("'job':'j',", "'job':'s',", "'job':'s.1',", "'job':'nobodys',", "'owner':'ada',", "")) {
            send("'type':'job_change','change':'cancel'," + selection + BOB);
        }
        send("'type':'job_change','change':'reweight','weight':2,'job':'s'," + BOB);
        assertThat(router.events(Rejection.class))
                .hasSize(7)
                .extracting(Rejection::getReason)
                .containsOnly("not_owner");
        assertThat(router.events(Completion.class)).isEmpty();

        send("'type':'job_change','change':'cancel','owner':'ada'," + ADA);
        send("'type':'job_change','change':'cancel','requester':{'user':'bob','administrator':true}");
        assertThat(router.events(Completion.class))
                .extracting(Completion::getJob)
                .containsExactly("j", "s.1", "nobodys");
    }

    @Test
    void anothersEndedJobIsNoRepeatAlsoAfterACrash() {
        send("'job':'j','owner':'ada'," + ADA);
        send("'type':'cancel_job','job':'j'");
        router.crash();

        send("'job':'j','owner':'bob'," + BOB);
        send("'job':'j','owner':'ada'," + ADA);

        assertThat(router.events(Rejection.class))
                .extracting(Rejection::getReason)
                .containsExactly("not_owner", "already_finished");
    }

    @Test
    void anOrdinaryWorkerGetsOnlyTheJobsOfItsUserAndOfAdministrators() {
        String boss = "'requester':{'user':'boss','administrator':true}";
        router.json(
                Topic.REPORTS,
                "{'type':'join','pool':'p','worker':'w','machine_class':'c','machines':['w-1','w-2','w-3','w-4'],'abilities':['commands','only_for:ada']}");
        router.crash();
        send("'job':'bobs','owner':'bob','launch':{'origin.ordinary_user':''}," + BOB);
        send("'job':'adas','owner':'ada'," + ADA);
        send("'job':'bosses','owner':'bob'," + boss);
        send("'job':'from-kafka'");
        router.crash();
        send("'type':'job_change','change':'update','job':'bobs','update':{'slots':1,'retries':1}," + boss);
        send("'type':'cancel_job','job':'bobs'");
        send(
                "'job':'bobs','owner':'bob','retries':1,'launch':{'origin.ordinary_user':'bob'},'rerun_of':{'attempt':1,'outcome':'cancelled'},"
                        + boss);
        router.pass(Duration.ofSeconds(1));
        assertThat(router.events(Rejection.class)).isEmpty();
        assertThat(router.events(Start.class))
                .extracting(Start::getJob)
                .containsExactly("adas", "bosses", "from-kafka");

        router.json(
                Topic.REPORTS,
                "{'type':'join','pool':'p','worker':'x','machine_class':'c','machines':['x-1'],'abilities':['commands','users']}");
        router.pass(Duration.ofSeconds(1));
        assertThat(router.events(Start.class))
                .last()
                .matches(start ->
                        start.getJob().equals("bobs") && start.getWorker().equals("x"));
    }

    @Test
    void aFaultyChangeIsRejected() {
        send("'job':'j'");
        for (String change : List.of(
                "'change':'hold','job':'j'",
                "'change':'reweight','job':'j'",
                "'change':'reweight','weight':1",
                "'change':'cancel','job':'j','owner':'ada'",
                "'change':'cancel','job':'j','requester':{'user':''}")) {
            send("'type':'job_change'," + change);
        }

        assertThat(router.events(Rejection.class))
                .hasSize(5)
                .extracting(Rejection::getReason)
                .containsOnly("invalid");
    }

    @Test
    void aCancelOfManyNamesItsUserOnEveryJobThroughACrashAndOnNoOther() {
        int size = 10_500;
        for (int task = 1; task <= size; task++) {
            send("'job':'s." + task + "','array':'s','array_size':" + size + ",'owner':'ada'");
        }
        send("'job':'later'");

        send("'type':'job_change','change':'cancel','job':'s'," + ADA);
        List<String> before = usersOnCompletions();
        router.crash();
        router.pass(Duration.ofSeconds(1));
        send("'type':'cancel_job','job':'later'");
        List<String> after = usersOnCompletions();

        assertThat(before).hasSizeLessThan(size).containsOnly("ada");
        assertThat(after).hasSize(size + 1 - before.size()).endsWith("ada", "").containsOnlyOnce("");
    }

    private List<String> usersOnCompletions() {
        return router.raw(Topic.COMPLETIONS).stream()
                .map(record -> record.headers().lastHeader(Codec.BY_HEADER))
                .map(by -> by == null ? "" : ((Attribution) Codec.decodeDetails(by.value())).getUser())
                .toList();
    }

    private void send(String keys) {
        router.json(Topic.ARRIVALS, "{'pool':'p'," + keys + "}");
    }
}
