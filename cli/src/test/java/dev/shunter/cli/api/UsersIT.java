package dev.shunter.cli.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shunter.api.Answer;
import dev.shunter.api.EventQuery;
import dev.shunter.api.JobQuery;
import dev.shunter.api.Listener;
import dev.shunter.api.OutputListener;
import dev.shunter.api.Rerun;
import dev.shunter.api.Selection;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.api.pools.PoolOptions;
import dev.shunter.cli.Closer;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.InProcess;
import dev.shunter.cli.testing.TestApi;
import dev.shunter.cli.testing.Web;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.database.Database;
import dev.shunter.client.operations.SharedClient;
import dev.shunter.text.Figures;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;

/** What users can and cannot do to each other, through two APIs on one cluster. Each test has its own pool. */
class UsersIT {
    private static InProcess shunter;
    private static TestApi api;
    private static TestApi second;
    private static ShunterClient ada;
    private static ShunterClient bob;
    private static ShunterClient grace;

    private String pool;

    @BeforeAll
    static void start() {
        Awaitility.setDefaultTimeout(Child.PATIENCE);
        shunter = new InProcess(Duration.ofHours(1));
        api = shunter.startApi();
        second = shunter.startApi();
        api.add("ada", false);
        api.add("bob", false);
        api.add("grace", true);
        ada = api.as("ada");
        bob = second.as("bob");
        grace = second.as("grace");
    }

    @AfterAll
    static void stop() {
        shunter.close();
    }

    @BeforeEach
    void openPool(TestInfo test) {
        pool = "p" + test.getDisplayName().hashCode();
        grace.openPool(pool, PoolOptions.builder().build());
    }

    @Test
    void aChangeThroughOneApiShowsAtOnceInTheOthersList() {
        for (int i = 1; i <= 20; i++) {
            ada.submit(Submission.of(job("j" + i)), SubmitListener.NONE);
            assertThat(bob.jobs(JobQuery.builder().pool(pool).owner("ada").build(), job -> {})
                            .found())
                    .isEqualTo(i);
        }
    }

    @Test
    void aRepeatUnderItsKeyRunsNothingAtAnyApiAndAnotherUsersKeyIsTheirOwn() {
        String token = api.add("kay", false);
        Function<TestApi, JsonNode> submit = at -> Web.parse(at.web()
                .post(
                        "v1/pools/" + pool + "/jobs",
                        "{'tasks': '1-3'}",
                        "Authorization",
                        "Bearer " + token,
                        "Idempotency-Key",
                        "k")
                .body());

        JsonNode first = submit.apply(api);
        JsonNode repeat = submit.apply(second);
        JsonNode others = Web.parse(api.web()
                .post(
                        "v1/pools/" + pool + "/jobs",
                        "{'tasks': '1-3'}",
                        "Authorization",
                        "Bearer " + api.add("lee", false),
                        "Idempotency-Key",
                        "k")
                .body());

        assertThat(Stream.of(first, repeat, others)
                        .map(answer -> answer.get("accepted") + " " + answer.get("repeated")))
                .containsExactly("3 0", "0 3", "3 0");
        assertThat(repeat.get("ids")).isEqualTo(first.get("ids")).isNotEqualTo(others.get("ids"));
    }

    @Test
    void aHistorySaysWhoDidWhatAlsoBeforeARerun() {
        grace.submit(Submission.ofArray(job("s"), Tasks.parse("1-3")).withDefaultOwner("ada"), SubmitListener.NONE);
        ada.reweight(pool, List.of("s"), 2, Listener.NONE);
        grace.cancel(pool, new Selection.Owner("ada"), Listener.NONE);
        ada.rerun(Rerun.builder(pool, List.of("s")).build(), SubmitListener.NONE);
        ada.cancel(pool, Selection.of("s.3"), Listener.NONE);

        assertThat(bob.history(pool, "s.3").events())
                .map(Figures::by)
                .containsExactly(
                        "; submitted by grace",
                        "; reweighted by ada",
                        "; cancelled by grace",
                        "; rerun by ada",
                        "; cancelled by ada");
    }

    @Test
    void nobodyGetsAtAnothersOutputOrArrayThroughAnId() {
        shunter.startWorker(pool, "w", 2);
        ada.submit(Submission.of(job("x.2", "echo $((6 * 7))")).andWait(), SubmitListener.NONE);
        ada.submit(
                Submission.ofArray(job("s", "echo $((6 * 7))"), Tasks.parse("1-2"))
                        .andWait(),
                SubmitListener.NONE);
        List<Answer> answers = new ArrayList<>();
        SubmitListener listener = new SubmitListener() {
            @Override
            public void answered(Answer answer) {
                answers.add(answer);
            }
        };

        Submission.Result same =
                bob.submit(Submission.of(job("x.2", "echo $((6 * 7))")).andWait(), listener);
        bob.submit(Submission.ofArray(job("s", "true"), Tasks.parse("3-4")), listener);
        bob.submit(Submission.ofArray(job("x", "echo own"), Tasks.parse("1")).andWait(), listener);
        OutputListener nowhere = bytes -> {};

        assertThat(answers)
                .extracting(Answer::job, Answer::reason)
                .containsExactly(tuple("x.2", "not_owner"), tuple("s.3", "not_owner"), tuple("x.1", "invalid"));
        assertThat(same.waited().jobs()).isEmpty();
        assertThatThrownBy(() -> bob.logs(pool, "x", false, nowhere)).hasMessageContaining("no job or array");
        assertThatThrownBy(() -> bob.logs(pool, "s", false, nowhere)).hasMessageContaining("only their own");
    }

    @Test
    void aRemovedUsersStreamAndSignInEndAtOnce() throws IOException {
        api.add("mel", false);
        HttpShunterClient mel = second.as("mel");
        String[] signedIn = Web.bearer(mel.signInAddress().replaceFirst(".*=", ""));
        AtomicBoolean watching = new AtomicBoolean();
        CompletableFuture<Void> stream =
                CompletableFuture.runAsync(() -> mel.watch(EventQuery.builder().build(), new Listener() {
                    @Override
                    public void note(String text) {
                        watching.set(true);
                    }
                }));
        await().untilTrue(watching);
        assertThat(second.web().json("v1/user", signedIn).get("user").asText()).isEqualTo("mel");

        api.remove("mel");

        assertThat(stream).failsWithin(Child.PATIENCE).withThrowableThat().withMessageContaining("removed");
        assertThat(second.web().get("v1/user", signedIn).statusCode()).isEqualTo(401);
    }

    @Test
    void aGreedyOrSlowCallerUsesUpOnlyTheirOwnShare() throws IOException {
        String token = api.add("greedy", false);
        String head = "POST /v1/pools/" + pool + "/jobs HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer " + token
                + "\r\nContent-Length: ";
        assertThat(statusOf(head + (33 << 20) + "\r\n\r\n{")).contains("413");
        assertThat(statusOf("GET /v1/jobs?owner=50% HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer " + token
                        + "\r\n\r\n"))
                .contains("400");
        assertThat(statusOf("GET /v1/jobs?id=" + "x".repeat(70_000) + " HTTP/1.1\r\nHost: localhost\r\n\r\n"))
                .contains("414");

        try (Closer sockets = new Closer()) {
            // Each begins a body that it never ends.
            await().pollInSameThread().pollInterval(Duration.ofMillis(1)).until(() -> {
                sockets.add(open(head + "100\r\n\r\n{"));
                return api.web().get("v1/user", Web.bearer(token)).statusCode() == 429;
            });
            assertThat(api.web().json("v1/user", Web.bearer(token)).toString()).contains("busy", "32 for each user");
            assertThat(ada.submit(Submission.of(job("j")), SubmitListener.NONE).isSuccess())
                    .isTrue();

            // One address has its limit of connections, and the other ways in stay open.
            for (int i = 0; i < 512; i++) {
                sockets.add(open(""));
            }
            assertThat(sockets.add(open("")).getInputStream().read()).isEqualTo(-1);
            assertThat(api.local().hasRouter()).isTrue();
        }
        await().ignoreExceptions()
                .until(() -> api.web().get("v1/user", Web.bearer(token)).statusCode() == 200);
    }

    @Test
    void oneWhoHangsUpInMidArrayCostsAnotherNothing() {
        SubmitListener impatient = new SubmitListener() {
            @Override
            public void progress(Listener.Stage stage, long done, long total) {
                throw new CancellationException();
            }
        };
        try (SharedClient shared = new SharedClient(
                shunter.cluster(), new Database.Settings(shunter.directory().resolve("history"), null))) {
            ShunterClient patient = shared.as(new Caller("bob", false));
            patient.submit(Submission.ofArray(job("bobs"), Tasks.parse("1-3")), new SubmitListener() {
                @Override
                public void progress(Listener.Stage stage, long done, long total) {
                    assertThatThrownBy(() -> shared.as(new Caller("ada", false))
                                    .submit(Submission.ofArray(job("s" + done), Tasks.parse("1-900")), impatient))
                            .isInstanceOf(CancellationException.class);
                }
            });

            assertThat(patient.history(pool, "bobs").array().accepted()).isEqualTo(3);
        }
    }

    @Test
    void aWaitThatItsCallerHasLeftGivesUpItsThread() throws IOException {
        ada.submit(Submission.of(job("j")), SubmitListener.NONE);
        Supplier<Long> waiting = () -> Thread.getAllStackTraces().values().stream()
                .filter(stack -> Arrays.toString(stack).contains("Waiter.await"))
                .count();

        try (Closer sockets = new Closer()) {
            for (String type : List.of("application/json", "application/x-ndjson")) {
                sockets.add(open("POST /v1/pools/" + pool
                        + "/wait HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer " + TestApi.VIEWERS_TOKEN
                        + "\r\nAccept: " + type + "\r\nContent-Length: 13\r\n\r\n{\"ids\":[\"j\"]}"));
            }
            await().until(() -> waiting.get() == 2);
        }

        await().until(() -> waiting.get() == 0);
    }

    private static Socket open(String request) throws IOException {
        Socket socket =
                new Socket(InetAddress.getLoopbackAddress(), api.web().address().getPort());
        socket.setSoTimeout(20_000);
        socket.getOutputStream().write(request.getBytes(UTF_8));
        return socket;
    }

    private static String statusOf(String request) throws IOException {
        try (Socket socket = open(request)) {
            return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
        }
    }

    private JobSpec job(String id, String... arguments) {
        return JobSpec.of(pool, arguments).toBuilder().id(id).build();
    }
}
