package dev.shunter.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.Join;
import dev.shunter.schemas.KindEstimate;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.store.TaskSet;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What has ended stays so, and what cannot be read is put down to those that it names. */
class FinishedWorkTest {
    private static final Duration PAST_THE_WINDOW = RouterDriver.WINDOW.plusMinutes(1);

    private RouterDriver router;

    @BeforeEach
    void start(@TempDir Path state) {
        router = new RouterDriver(state, 1);
        router.json(Topic.ARRIVALS, "{'type':'open_pool','pool':'p','lease':86400}");
        router.send(new Join("p", "w", "cpu", List.of("m1", "m2", "m3"), false));
    }

    @AfterEach
    void close() {
        router.close();
    }

    @Test
    void anArraysIdsAreInUseUntilTheWindowHasPassedAfterItsLastJob() {
        submit("s", 3, "x", 1, 2, 3);
        finish("s.1", "s.2");
        router.jump(PAST_THE_WINDOW);
        router.crash();
        submit("s", 3, "x", 1, 2);
        finish("s.3");
        router.jump(RouterDriver.WINDOW.minusMinutes(1));
        router.crash();
        submit("s", 3, "other", 1);
        router.json(Topic.ARRIVALS, "{'pool':'p','job':'s.2'}");

        assertThat(router.events(Start.class)).hasSize(3);
        assertThat(router.events(Rejection.class))
                .allMatch(rejection -> rejection.getReason().equals("already_finished"))
                .extracting(rejection -> rejection.getMessage().replaceFirst(".*in use(; this one differs in )?", ""))
                .containsExactly("", "", "args", "args, weight, array");
        router.jump(Duration.ofMinutes(2));
        submit("s", 1, "other", 1);
        assertThat(router.events(Start.class)).hasSize(4);
    }

    @Test
    void anArrayThatWasCutOffGetsOnlyItsMissingJobsAfterTheWindow() {
        submit("s", 4, "x", 10, 30, 40);
        finish("s.10", "s.30");
        router.jump(PAST_THE_WINDOW);
        submit("s", 4, "x", 10, 20, 30, 40);

        assertThat(router.events(Start.class))
                .extracting(Start::getJob)
                .containsExactly("s.10", "s.30", "s.40", "s.20");
    }

    @Test
    void anArrayTooRaggedToRememberTakesNoJobOnceOneMayHaveBeenForgotten() {
        int[] squares = IntStream.rangeClosed(1, 2 * TaskSet.MAX_RUNS + 2)
                .map(n -> n * n)
                .toArray();
        submit("s", squares.length, "x", squares);
        finish("s.1");
        router.jump(PAST_THE_WINDOW);
        submit("s", squares.length, "x", 1);

        assertThat(router.events(Rejection.class))
                .singleElement()
                .matches(rejection -> rejection.getMessage().contains("no longer knows whether"));
    }

    @Test
    void aJobOfAnEarlierArrayIsNotRunAgainInTheOneThatHasItsId() {
        submit("s", 2, "x", 1, 2);
        finish("s.1", "s.2");
        router.jump(PAST_THE_WINDOW);
        submit("s", 1, "x", 1);
        router.json(
                Topic.ARRIVALS,
                "{'pool':'p','job':'s.2','array':'s','array_size':2,'rerun_of':{'attempt':1,'outcome':'succeeded'}}");

        assertThat(router.events(Rejection.class))
                .singleElement()
                .matches(rejection -> rejection.getMessage().contains("earlier array"));
    }

    @Test
    void aJobIsNotRunAgainWhileAnotherCountsOnItsSuccess() {
        String rerun = "{'pool':'p','job':'a','rerun_of':{'attempt':1,'outcome':'succeeded'}}";
        Stream.of("'a'", "'b'", "'c','after':['a','b']")
                .forEach(job -> router.json(Topic.ARRIVALS, "{'pool':'p','job':" + job + "}"));
        finish("a");
        router.crash();
        router.json(Topic.ARRIVALS, rerun);
        finish("b");
        router.json(Topic.ARRIVALS, rerun);
        finish("c");
        router.json(Topic.ARRIVALS, rerun);

        assertThat(router.events(Start.class)).extracting(Start::getJob).containsExactly("a", "b", "c", "a");
        assertThat(router.events(Rejection.class))
                .hasSize(2)
                .allMatch(rejection -> rejection.getReason().equals("has_dependents")
                        && rejection.getMessage().startsWith("job 'c' comes after 'a'"));
    }

    @Test
    void aRerunWithChangesThatIsSentTwiceIsARepeat() {
        router.json(Topic.ARRIVALS, "{'pool':'p','job':'j','time_limit':1}");
        finish("j");
        String again =
                "{'pool':'p','job':'j','time_limit':1,'rerun_of':{'attempt':1,'outcome':'succeeded'},'update':{'time_limit':9}}";

        router.json(Topic.ARRIVALS, again);
        router.json(Topic.ARRIVALS, again);

        assertThat(router.events(Start.class)).extracting(Start::getTimeLimit).containsExactly(1_000_000L, 9_000_000L);
        assertThat(router.events(Rejection.class))
                .extracting(Rejection::getMessage)
                .singleElement()
                .asString()
                .doesNotContain("differs");
    }

    @Test
    void aPoolLearnsTheTimeThatItsWorkerMeasured() {
        router.json(Topic.ARRIVALS, "{'pool':'p','job':'j','kind':'k'}");
        router.jump(Duration.ofHours(8));
        router.finish(new Finished("p", "w", "j", 1, Outcome.SUCCEEDED, 0, ""), 35_000_000);
        router.pass(Duration.ofSeconds(1));

        assertThat(router.read(Topic.ESTIMATES))
                .last()
                .extracting(estimate ->
                        ((KindEstimate) estimate).getClasses().get(0).getTimePerUnit())
                .matches(seconds -> Math.abs(seconds - 35) < 0.5);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{'pool':'q','job':'j','colour':{'job':'x'}}||q|j",
                "{'job':'j','colour':1}|q|q|j",
                "{'pool':'q','job':'j','slots':'many'}|other|q|j",
                "{'type':'odd','job':'j','pool':'q'}||q|j",
                "{'pool':'q','job':'j','args':[||q|j",
                "{'pool':'','job':'j'}|||j",
                "{'pool':'q','job':7,'x':1}||q|7",
                "nonsense|q||"
            })
    void anUnreadableInputIsPutDownToWhatItNames(String json, String key, String pool, String job) {
        router.send(Topic.ARRIVALS, key, json.replace('\'', '"').getBytes(UTF_8));

        assertThat(router.events(Rejection.class))
                .extracting(Rejection::getPool, Rejection::getJob)
                .containsExactly(tuple(pool, job));
    }

    @Test
    void soIsOneThatIsTooLarge() {
        router.send(JobRequest.newBuilder()
                .setPool("q")
                .setJob("j")
                .setArgs(List.of("x".repeat(Codec.MAX_INPUT_BYTES)))
                .build());

        assertThat(router.events(Rejection.class))
                .extracting(Rejection::getReason, Rejection::getPool, Rejection::getJob)
                .containsExactly(tuple("too_large", "q", "j"));
    }

    private void submit(String array, int size, String argument, int... tasks) {
        for (int task : tasks) {
            router.send(JobRequest.newBuilder()
                    .setPool("p")
                    .setJob(array + "." + task)
                    .setArray(array)
                    .setArraySize(size)
                    .setArgs(List.of(argument))
                    .build());
        }
    }

    private void finish(String... jobs) {
        for (String job : jobs) {
            router.send(new Finished("p", "w", job, 1, Outcome.SUCCEEDED, 0, ""));
        }
    }
}
