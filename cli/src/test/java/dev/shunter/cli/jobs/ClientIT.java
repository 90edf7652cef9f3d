package dev.shunter.cli.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.shunter.api.Answer;
import dev.shunter.api.ChangeResult;
import dev.shunter.api.Event;
import dev.shunter.api.EventQuery;
import dev.shunter.api.History;
import dev.shunter.api.JobQuery;
import dev.shunter.api.Listener;
import dev.shunter.api.OutputListener;
import dev.shunter.api.Rerun;
import dev.shunter.api.Selection;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.WaitResult;
import dev.shunter.api.jobs.Changes;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Launch;
import dev.shunter.api.jobs.Needs;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.api.jobs.Origin;
import dev.shunter.api.jobs.Scheduling;
import dev.shunter.api.jobs.Signal;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.api.pools.Estimate;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.api.pools.PoolOptions;
import dev.shunter.api.pools.Sharing;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.InProcess;
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.kafka.Publisher;
import dev.shunter.schemas.JobSubmission;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Both implementations of the client interface, against a real broker, router and workers. Each test has its own pool. */
@ParameterizedClass
@ValueSource(strings = {"kafka", "http"})
class ClientIT {
    private static InProcess shunter;
    private static Map<String, ShunterClient> clients;

    private final String way;
    private final ShunterClient client;

    private final List<Answer> answers = new ArrayList<>();
    private final List<String> tokens = new ArrayList<>();
    private final SubmitListener listener = new SubmitListener() {
        @Override
        public void answered(Answer answer) {
            answers.add(answer);
        }

        @Override
        public void tokenIssued(String token) {
            tokens.add(token);
        }
    };
    private String pool;

    ClientIT(String way) {
        this.way = way;
        this.client = clients.get(way);
    }

    @BeforeAll
    static void start() {
        Awaitility.setDefaultTimeout(Child.PATIENCE);
        shunter = new InProcess(Duration.ofHours(1));
        clients = Map.of("kafka", shunter.client(), "http", shunter.startApi().local());
    }

    @AfterAll
    static void stop() {
        shunter.close();
    }

    @BeforeEach
    void choosePool(TestInfo test) {
        pool = way + test.getDisplayName().hashCode();
    }

    @Test
    void aListGetsAnAnswerForEachJobAndItsRepeatRunsNothing() {
        client.submit(Submission.of(job("taken", "true")), SubmitListener.NONE);
        Submission list = Submission.of(List.of(
                JobSpec.of(pool, "true"),
                job("taken", "false"),
                after(job("orphan"), "nothing"),
                JobSpec.of(pool + "-other")));

        Submission.Result first = client.submit(list, listener);

        assertThat(answers)
                .extracting(Answer::job, Answer::status, Answer::reason)
                .containsExactlyInAnyOrder(
                        tuple(list.ids().get(0), Answer.Status.ACCEPTED, ""),
                        tuple("taken", Answer.Status.CONFLICT, "duplicate"),
                        tuple("orphan", Answer.Status.REJECTED, "unknown_job"),
                        tuple(list.ids().get(3), Answer.Status.ACCEPTED, ""));
        assertThat(first.isSuccess()).isFalse();
        assertThat(first.notes().get(0)).contains("no worker that is present can run 2 of the jobs");
        assertThat(client.submit(list, listener))
                .extracting(Submission.Result::accepted, Submission.Result::repeated, Submission.Result::refused)
                .containsExactly(0L, 2L, 2L);
    }

    @Test
    void oneFaultyJobKeepsAllFromBeingSent() {
        JobSpec tooWide =
                job("b").toBuilder().needs(Needs.builder().slots(0).build()).build();

        assertFails(
                Code.INVALID,
                "job b: the slots",
                () -> client.submit(Submission.of(List.of(job("a"), tooWide)), listener));
        assertFails(
                Code.INVALID, "given twice", () -> client.submit(Submission.of(List.of(job("a"), job("a"))), listener));
        assertFails(Code.NOT_FOUND, "there is no pool", () -> client.pool(pool));
    }

    @Test
    void anArrayWhoseFirstJobIsRefusedSendsNoOtherAndOnePastTheLimitNone() {
        client.openPool(pool, PoolOptions.builder().maxJobs(10).build());

        assertThat(client.submit(
                                Submission.ofArray(after(job("s"), "nothing"), Tasks.parse("1-5"))
                                        .andWait(),
                                listener)
                        .isSuccess())
                .isFalse();
        assertFails(
                Code.INVALID,
                "its limit is 10",
                () -> client.submit(Submission.ofArray(job("s"), Tasks.parse("1-11")), listener));

        assertThat(answers).extracting(Answer::job).containsExactly("s.1");
    }

    @Test
    void aJobIsListedWithAllThatItWasGiven() {
        JobSpec given = job("j", "a b", "größe").toBuilder()
                .needs(Needs.builder().slots(2).classes(List.of("gpu")).build())
                .scheduling(Scheduling.builder()
                        .weight(2.5)
                        .kind("k")
                        .size(7)
                        .owner("ada")
                        .retries(2)
                        .timeLimit(Duration.ofMinutes(1))
                        .maxLostWorkers(1)
                        .begin(Instant.ofEpochSecond(5))
                        .build())
                .build();
        client.submit(Submission.of(List.of(given, job("other"))).withDefaultOwner("bob"), listener);

        assertThat(list(JobQuery.builder().owner("ada")))
                .extracting(JobInfo::spec, JobInfo::state, JobInfo::why)
                .containsExactly(tuple(given, JobState.HELD, "needs a worker of class gpu with 2 slots"));
        assertThat(list(JobQuery.builder().owner("bob")))
                .extracting(JobInfo::id)
                .containsExactly("other");
        assertThat(client.jobs(JobQuery.builder().pool(pool).limit(1).build(), job -> {}))
                .isEqualTo(new JobQuery.Result(2, 1, Map.of(JobState.HELD, 2L), null));
        assertFails(
                Code.NOT_FOUND,
                "no job or array 'x'",
                () -> list(JobQuery.builder().ids(List.of("x"))));
    }

    @Test
    void aSubmissionThatWaitsGivesEachEndAndTheLogsAndEstimatesFollow() {
        shunter.startWorker(pool, "w", 2);
        Submission both = Submission.of(List.of(job("good", "echo fine"), job("bad", "echo broken; exit 3")))
                .andWait();

        for (int round = 0; round < 2; round++) {
            assertThat(client.submit(both, listener).waited().jobs())
                    .extracting(
                            WaitResult.Outcome::job,
                            WaitResult.Outcome::state,
                            WaitResult.Outcome::exitStatus,
                            WaitResult.Outcome::output)
                    .containsExactlyInAnyOrder(
                            tuple("good", JobState.SUCCEEDED, 0, "fine\n"),
                            tuple("bad", JobState.FAILED, 3, "broken\n"));
        }
        assertThat(logs("bad")).isEqualTo("broken\n");
        assertThat(client.history(pool, "bad").events())
                .extracting(Event::type)
                .containsSubsequence("start", "completion", "rejection");
        await().until(() -> !client.estimates(pool).isEmpty());
        assertThat(client.estimates(pool).get(0).classes())
                .extracting(Estimate.OnClass::machineClass, Estimate.OnClass::runs)
                .containsExactly(tuple("cpu", 1L));
    }

    @Test
    void aRerunRepeatedWithItsTokenRunsNothingTwice() {
        shunter.startWorker(pool, "w", 2);
        client.submit(Submission.ofArray(job("s", "[ $SHUNTER_TASK != 2 ]"), Tasks.parse("1-3")), listener);
        assertThat(client.await(pool, List.of("s"), null, listener).arrays())
                .containsExactly(new JobCounts("s", 3, 3, 2, 1, 0));
        Rerun failed = Rerun.builder(pool, List.of("s")).failedOnly(true).build();

        assertThat(client.rerun(failed, listener).sent().accepted()).isEqualTo(1);
        assertThat(client.await(pool, List.of("s.2"), null, listener).allSucceeded())
                .isFalse();
        Rerun.Result repeat =
                client.rerun(failed.toBuilder().token(tokens.get(0)).build(), listener);

        assertThat(List.of(repeat.sent().accepted(), repeat.endedAgain())).containsExactly(0L, 1L);
        assertThat(list(JobQuery.builder().ids(List.of("s.2"))))
                .extracting(JobInfo::attempt)
                .containsExactly(2);
        assertFails(
                Code.INVALID,
                "not a rerun's token",
                () -> client.rerun(failed.toBuilder().token("x").build(), listener));
    }

    @Test
    void aChangeToSeveralJobsIsDoneForSomeAndRefusedForOthers() {
        client.submit(Submission.ofArray(job("s"), Tasks.parse("1-4")), listener);
        client.submit(Submission.of(after(job("last"), "s")), listener);
        assertThat(client.await(pool, List.of("s"), Duration.ZERO, listener).timedOut())
                .isTrue();

        assertThat(client.reweight(pool, List.of("s"), 2.5, listener).events())
                .extracting(Event::affected, Event::weight)
                .containsExactly(tuple(4, 2.5));
        ChangeResult cancelled = client.cancel(pool, Selection.of("s", "nothing"), listener);

        assertThat(cancelled.events()).extracting(Event::array, Event::affected).containsExactly(tuple("s", 4));
        assertThat(cancelled.refusals())
                .extracting(ChangeResult.Refusal::id, ChangeResult.Refusal::code)
                .containsExactly(tuple("nothing", Code.NOT_FOUND));
        assertThat(client.await(pool, List.of("last"), null, listener).jobs())
                .extracting(WaitResult.Outcome::state)
                .containsExactly(JobState.CANCELLED);
        assertThat(client.history(pool, "s").array()).isEqualTo(new JobCounts("s", 4, 4, 0, 0, 4));
    }

    @Test
    void aPoolIsOpenedDrainedAndClosedAndItsEventsAreWatched() {
        assertThat(client.openPool(pool, PoolOptions.builder().policy("tight").build())
                        .description())
                .contains("policy tight");
        assertFails(
                Code.REFUSED,
                "close it first",
                () -> client.openPool(pool, PoolOptions.builder().build()));
        shunter.startWorker(pool, "w", 2);
        await().until(() -> client.pool(pool).machineCount() == 2);

        assertThat(client.resume(pool, List.of("w"), listener)).hasSize(1);
        assertThat(client.drain(pool, List.of("w"), listener))
                .flatExtracting(Event::machines)
                .containsExactly("w-1", "w-2");
        assertFails(Code.NOT_FOUND, "no slot 'x'", () -> client.drain(pool, List.of("x"), listener));
        client.closePool(pool);

        await().until(() -> client.pool(pool).phase() == PoolInfo.Phase.CLOSED);
        List<Event> events = new ArrayList<>();
        client.watch(
                EventQuery.builder()
                        .pool(pool)
                        .types(List.of("pool_change"))
                        .follow(false)
                        .build(),
                new Listener() {
                    @Override
                    public void event(Event event) {
                        events.add(event);
                    }
                });
        assertThat(events).hasSize(3).isSortedAccordingTo(Comparator.comparingLong(Event::sequence));
        assertThat(client.pools()).extracting(PoolInfo::name).contains(pool);
    }

    @Test
    void aPoolIsSharedFairlyUnlessItIsOpenedOtherwiseAndThatOutlivesTheRouter() {
        client.openPool(pool, PoolOptions.builder().fairShare(false).build());
        Sharing capped = Sharing.builder().owner("ada").share(2.5).cap(1).build();
        assertThatThrownBy(() -> client.share(pool, capped)).hasMessageContaining("need fair shares to be on");
        assertThat(client.share(pool, Sharing.builder().fairShare(true).build()).fairShare())
                .isTrue();
        assertThat(client.share(pool, capped).owners())
                .containsExactly(new PoolInfo.Owner("ada", 2.5, 1, 0, 0, 0, null, 0));
        assertThatThrownBy(() -> client.share(
                        pool, Sharing.builder().owner("ada").share(0.0).build()))
                .hasMessageContaining("from 0.001 to 1000");
        shunter.stopRouter();
        shunter.startRouter();
        shunter.startWorker(pool, "w", 2);

        client.submit(
                Submission.ofArray(job("s", "sleep 300"), Tasks.parse("1-3")).withDefaultOwner("ada"), listener);

        await().until(() ->
                client.pool(pool).owners().equals(List.of(new PoolInfo.Owner("ada", 2.5, 1, 1, 1, 2, null, 0))));
        assertThat(list(JobQuery.builder().ids(List.of("s.3"))).get(0).why())
                .isEqualTo("its owner is capped at 1 slot, and holds 1");
        client.cancel(pool, Selection.of("s"), listener);
    }

    @Test
    void aJobHasItsOriginUnlessItsWorkerHasAProgram() {
        Launch launch = Launch.builder()
                .shell(true)
                .arguments(List.of("echo $A $B $PWD $(umask); echo wrong >&2"))
                .variables(Map.of("B", "asked"))
                .build();
        Origin origin = new Origin("/", Map.of("A", "typed", "B", "typed"), 077, true);
        shunter.startWorker(pool, "w", 1);
        client.submit(
                Submission.of(job("program", "echo $A$B $PWD")).from(origin).andWait(), listener);
        assertThat(logs("program")).isEqualTo(shunter.directory() + "\n");

        shunter.startWorker(pool, "v", 1, List.of());
        client.submit(
                Submission.of(JobSpec.builder(pool).id("j").launch(launch).build())
                        .from(origin)
                        .andWait(),
                listener);

        List<String> streams = new ArrayList<>();
        client.logs(pool, "j", true, new OutputListener() {
            @Override
            public void write(byte[] bytes) {
                streams.add("out " + new String(bytes, UTF_8));
            }

            @Override
            public void writeError(String run, byte[] bytes) {
                streams.add("err " + new String(bytes, UTF_8));
            }
        });
        assertThat(streams).containsExactlyInAnyOrder("out typed asked / 0077\n", "err wrong\n");
        assertThat(list(JobQuery.builder().ids(List.of("j"))).get(0).spec().launch())
                .isEqualTo(launch.toBuilder()
                        .variables(Map.of())
                        .directory("/")
                        .umask(077)
                        .build());
        for (Map<String, String> variables : List.of(Map.of("a b", ""), Map.of("A", "x".repeat(128 << 10)))) {
            assertThatThrownBy(() -> client.submit(
                            Submission.of(job("k", "true")).from(new Origin(null, variables, null, false)), listener))
                    .hasMessageContaining("variable");
        }
    }

    @Test
    void aLaunchSettingOutlivesTheRouterAndARerunAndIsNeverLeftOut() {
        JobSubmission job = JobSpecs.toRecord(job("j", "touch ran-" + pool));
        job.setLaunch(Map.of("future", "x"));
        try (Publisher publisher = new Publisher(shunter.cluster())) {
            publisher.send(job);
        }
        await().ignoreExceptionsInstanceOf(ShunterException.class)
                .until(() -> list(JobQuery.builder()).size() == 1);
        shunter.stopRouter();
        await().until(() -> !client.hasRouter());
        shunter.startRouter();
        shunter.startWorker(pool, "w", 1, List.of());

        client.await(pool, List.of("j"), null, listener);
        assertThat(client.rerun(Rerun.builder(pool, List.of("j")).build(), listener)
                        .sent()
                        .accepted())
                .isEqualTo(1);

        assertThat(logs("j")).contains("does not know the launch setting future");
        assertThat(shunter.directory().resolve("ran-" + pool)).doesNotExist();
        assertThat(client.submit(Submission.of(job("j", "touch ran-" + pool)), listener)
                        .refused())
                .isEqualTo(1);
        assertThat(answers.get(answers.size() - 1).message()).endsWith("differs in launch");
    }

    @Test
    void aListShowsEachChangeThatHasBeenAnswered() {
        for (int i = 1; i <= 20; i++) {
            client.submit(Submission.of(job("j" + i)), listener);
            assertThat(list(JobQuery.builder().states(Set.of(JobState.HELD))))
                    .extracting(JobInfo::id)
                    .containsExactly("j" + i);
            client.cancel(pool, Selection.of("j" + i), listener);
            assertThat(list(JobQuery.builder().ids(List.of("j" + i))))
                    .extracting(JobInfo::state)
                    .containsExactly(JobState.CANCELLED);
        }
        assertThat(client.pool(pool).jobs().cancelled()).isEqualTo(20);
    }

    @Test
    void aNameMayHoldWhatAnAddressGivesAMeaningTo() {
        for (String id : List.of("..", ".", "a/b", "/", "50% +?&#;=\\ \"ü", "%2F")) {
            pool = id + way;
            client.submit(Submission.of(job(id)), listener);
            client.cancel(pool, Selection.of(id), listener);

            assertThat(client.history(pool, id))
                    .extracting(History::pool, History::id, History::state)
                    .containsExactly(pool, id, "cancelled");
            assertThat(list(JobQuery.builder().ids(List.of(id))))
                    .extracting(JobInfo::id)
                    .containsExactly(id);
            assertThat(logs(id)).isEmpty();
        }
    }

    @Test
    void anArraysLinesAndOutputComeUnchanged() {
        shunter.startWorker(pool, "w", 1);
        Tasks tasks = Tasks.ofLines(new int[] {1, 3, 5, 6}, List.of("a b", "\"", "ü", ""));
        client.submit(
                Submission.ofArray(job("s", "printf '%s\\377' \"$0\""), tasks).andWait(), listener);

        Map<String, String> outputs = new TreeMap<>();
        client.logs(pool, "s", true, new OutputListener() {
            private String run;

            @Override
            public void begin(String name) {
                run = name;
            }

            @Override
            public void write(byte[] bytes) {
                outputs.merge(run, HexFormat.of().formatHex(bytes), String::concat);
            }
        });
        assertThat(outputs).isEqualTo(Map.of("s.1", "612062ff", "s.3", "22ff", "s.5", "c3bcff", "s.6", "ff"));
    }

    @Test
    void aWaitThatTimesOutNamesTheFailuresThatItHasSeen() {
        client.submit(Submission.ofArray(job("s"), Tasks.parse("1-2")), listener);
        Listener cancelling = new Listener() {
            @Override
            public void progress(Listener.Stage stage, long done, long total) {
                client.cancel(pool, Selection.of("s.1"), Listener.NONE);
            }
        };

        WaitResult result = client.await(pool, List.of("s"), Duration.ofSeconds(5), cancelling);

        assertThat(result.timedOut()).isTrue();
        assertThat(result.jobs()).extracting(WaitResult.Outcome::job).containsExactly("s.1");
    }

    @Test
    void aListenerThatHasEnoughEndsAWait() {
        SubmitListener content = new SubmitListener() {
            private boolean waiting;

            @Override
            public void progress(Listener.Stage stage, long done, long total) {
                waiting = true;
            }

            @Override
            public boolean hasEnough() {
                return waiting;
            }
        };

        assertThat(client.submit(Submission.of(job("j")).andWait(), content)
                        .waited()
                        .timedOut())
                .isTrue();
        assertThat(client.await(pool, List.of("j"), null, content).timedOut()).isTrue();
    }

    @Test
    void waitingJobsAreHeldThrottledAndReleasedAndSayWhenTheyWillStart() {
        shunter.startWorker(pool, "w", 3);
        Scheduling.Builder hour = Scheduling.builder().time(Duration.ofHours(1));
        client.submit(
                Submission.ofArray(
                        job("s", "sleep 600").toBuilder()
                                .scheduling(hour.hold(true).build())
                                .build(),
                        Tasks.parse("1-6%2")),
                listener);
        client.submit(
                Submission.of(job("clean", "true").toBuilder()
                        .scheduling(hour.hold(false).afterAny(List.of("s")).build())
                        .build()),
                listener);
        assertThat(list(JobQuery.builder().array("s")))
                .extracting(JobInfo::why, JobInfo::expectedStart)
                .containsOnly(tuple("held until it is released", null));

        assertThat(client.update(
                                pool,
                                List.of("s"),
                                Changes.builder().hold(false).build(),
                                listener)
                        .events())
                .extracting(Event::affected)
                .containsExactly(6);

        await().untilAsserted(() -> assertThat(list(JobQuery.builder().ids(List.of("s.2", "s.5", "clean"))))
                .extracting(JobInfo::why, job -> hoursTo(job.expectedStart()), job -> hoursTo(job.expectedArrayEnd()))
                .containsExactly(
                        tuple(null, null, 3L),
                        tuple("its array is throttled to 2 at once", 2L, 3L),
                        tuple("comes after s", 3L, null)));
        client.cancel(pool, Selection.of("s.6"), listener);
        client.update(pool, List.of("s"), Changes.builder().throttle(3).build(), listener);
        await().until(() -> Objects.equals(
                3L,
                hoursTo(client.jobs(JobQuery.builder().pool(pool).build(), job -> {})
                        .expectedEnd())));
        client.cancel(pool, Selection.of("s"), listener);
        assertThat(client.await(pool, List.of("clean"), null, listener).allSucceeded())
                .isTrue();
        client.rerun(Rerun.builder(pool, List.of("s")).build(), listener);
        assertThat(list(JobQuery.builder().array("s").states(Set.of(JobState.HELD))))
                .as("under the latest throttle, though the first job to end had another")
                .extracting(JobInfo::why)
                .containsOnly("its array is throttled to 3 at once")
                .hasSize(3);
        client.cancel(pool, Selection.of("s"), listener);
    }

    @Test
    void anArrayTooLargeToPlayGetsItsEndFromItsPaceAndAWaitNamesWhatHoldsTheJob() {
        shunter.startWorker(pool, "w", 3);
        JobSpec hour = job("s", "sleep 600").toBuilder()
                .scheduling(Scheduling.builder().time(Duration.ofHours(1)).build())
                .build();
        client.submit(Submission.ofArray(hour, Tasks.parse("1-5200%2")), listener);
        await().until(() ->
                list(JobQuery.builder().states(Set.of(JobState.RUNNING))).size() == 2);
        client.submit(
                Submission.of(hour.toBuilder()
                        .id("wide")
                        .needs(Needs.builder().slots(3).build())
                        .build()),
                listener);
        client.submit(
                Submission.of(hour.toBuilder()
                        .id("long")
                        .scheduling(
                                Scheduling.builder().time(Duration.ofHours(9)).build())
                        .build()),
                listener);

        await().untilAsserted(() -> assertThat(list(JobQuery.builder().ids(List.of("s.5200", "wide", "long"))))
                .extracting(JobInfo::why, job -> hoursTo(job.expectedStart()))
                .containsExactly(
                        tuple("its array is throttled to 2 at once", null),
                        tuple("waits for room on class cpu, where it has a reservation", 1L),
                        tuple("waits for room on class cpu, where job wide has a reservation, with 3 jobs ahead", 2L)));
        assertThat(hoursTo(client.jobs(
                                JobQuery.builder()
                                        .pool(pool)
                                        .array("s")
                                        .limit(1)
                                        .build(),
                                job -> {})
                        .expectedEnd()))
                .isBetween(2595L, 2605L);
        client.cancel(pool, new Selection.All(), listener);
    }

    private static Long hoursTo(Instant time) {
        return time == null
                ? null
                : Math.round(Duration.between(Instant.now(), time).toMinutes() / 60.0);
    }

    @Test
    void aRunningJobsLimitIsChangedAndARerunIsGivenLonger() throws IOException {
        shunter.startWorker(pool, "w", 1);
        Scheduling limited = Scheduling.builder().timeLimit(Duration.ofHours(1)).build();
        client.submit(
                Submission.of(job("j", "until [ -e '" + pool + "' ]; do sleep 0.1; done; sleep 0.2").toBuilder()
                        .scheduling(limited)
                        .build()),
                listener);
        await().until(() -> client.history(pool, "j").state().equals("running"));

        assertThat(client.update(
                                pool, List.of("j"), Changes.builder().retries(1).build(), listener)
                        .refusals())
                .extracting(ChangeResult.Refusal::code)
                .containsExactly(Code.REFUSED);
        client.update(
                pool,
                List.of("j"),
                Changes.builder().timeLimit(Duration.ofMillis(1)).build(),
                listener);

        assertThat(client.await(pool, List.of("j"), null, listener).jobs())
                .extracting(WaitResult.Outcome::state)
                .containsExactly(JobState.TIMED_OUT);
        assertThat(client.history(pool, "j").events())
                .extracting(Event::type)
                .endsWith("start", "rejection", "limit_change", "completion");
        Files.createFile(shunter.directory().resolve(pool));
        client.rerun(
                Rerun.builder(pool, List.of("j"))
                        .changes(Changes.builder().timeLimit(Duration.ZERO).build())
                        .build(),
                listener);
        assertThat(client.await(pool, List.of("j"), null, listener).allSucceeded())
                .isTrue();
    }

    @Test
    void resourcesAreKeptForAJobAndCanBeChangedAndItsUseIsReported() {
        Needs needs = Needs.builder()
                .memory(1L << 40)
                .gpus(1)
                .resources(Map.of("licence", 2L))
                .build();
        shunter.startWorker(pool, "node", 1, List.of("sleep"));
        client.submit(Submission.of(job("j", "0.3").toBuilder().needs(needs).build()), listener);
        await().untilAsserted(() -> assertThat(list(JobQuery.builder()))
                .singleElement()
                .satisfies(job -> {
                    assertThat(job.spec().needs()).isEqualTo(needs);
                    assertThat(job.why())
                            .endsWith(
                                    "with 1 GPU, 2 of licence and 1T of memory; none has a GPU, and none has any licence");
                }));
        assertThat(client.submit(Submission.of(job("j", "0.3")), listener).refused())
                .isOne();
        assertThat(answers.get(1).message()).contains("memory, gpus");

        client.update(
                pool,
                List.of("j"),
                Changes.builder()
                        .memory(1L << 30)
                        .gpus(0)
                        .resources(Map.of("licence", 0L))
                        .build(),
                listener);

        assertThat(client.await(pool, List.of("j"), null, listener).allSucceeded())
                .isTrue();
        assertThat(list(JobQuery.builder().states(Set.of(JobState.SUCCEEDED)))
                        .get(0)
                        .usage()
                        .outOfMemory())
                .isFalse();
        await().untilAsserted(() -> assertThat(client.estimates(pool))
                .singleElement()
                .satisfies(kind -> assertThat(kind.usage().memory()).isEqualTo(1L << 30)));
        assertThat(client.pool(pool).resources())
                .containsExactly(new PoolInfo.Resources("node", "cpu", 1, Map.of(), Map.of("memory", 0L)));
    }

    @Test
    void numbersAreUniqueAndRiseWhoeverTakesThem() {
        long before = client.takeNumbers(1);

        List<Long> firsts = IntStream.range(0, 8)
                .parallel()
                .mapToObj(i -> clients.get(i % 2 == 0 ? "kafka" : "http").takeNumbers(50))
                .sorted()
                .toList();

        assertThat(firsts.get(0)).isGreaterThan(before);
        assertThat(IntStream.range(1, 8).mapToLong(i -> firsts.get(i) - firsts.get(i - 1)))
                .allMatch(gap -> gap >= 50);
        assertFails(Code.INVALID, "from 1 to 100001", () -> client.takeNumbers(100_002));
    }

    @Test
    void aBriefListFoldsTheNumberedTasksThatAreAlike() {
        long id = client.takeNumbers(9);
        JobSpec pattern = job("" + id, "true").toBuilder()
                .numbering(new Numbering(1, 9))
                .labels(Map.of(JobSpec.NAME, "Aa"))
                .build();
        client.submit(Submission.ofArray(pattern, Tasks.parse("1-9:2")), listener);
        client.submit(Submission.of(job("plain")), listener);
        client.update(pool, List.of(id + ".5"), Changes.builder().hold(true).build(), listener);

        assertThat(list(JobQuery.builder().numbered(true).brief(true)))
                .extracting(job -> job.alike().ranges())
                .containsExactly("1-3:2,7-9:2", "5-5:1");
        assertThat(list(JobQuery.builder()
                        .numbered(true)
                        .ids(List.of("" + (id + 3)))
                        .since(Duration.ZERO)))
                .extracting(JobInfo::id)
                .containsExactly(id + ".3");
        assertThat(list(JobQuery.builder().names(List.of("Aa")))).hasSize(5);
        // It has the same hash.
        assertThat(list(JobQuery.builder().names(List.of("BB")))).isEmpty();
        assertThat(client.history(pool, id + ".1").events().get(0).description())
                .endsWith("; name: Aa");
        assertFails(
                Code.INVALID,
                "must be its number",
                () -> client.submit(Submission.of(pattern.toBuilder().id("x").build()), listener));
    }

    @Test
    void aSignalReachesOnlyThoseThatItIsFor() {
        shunter.startWorker(pool, "w", 1);
        String loop = "trap \"echo $0; exit\" USR1; echo; while sleep 0.05 || :; do :; done";
        client.submit(
                Submission.of(
                        List.of(job("j", "SHUNTER_STEP=1 sh -c \"$1\" step & exec sh -c \"$1\" main", "sh", loop))),
                listener);
        client.submit(Submission.of(after(job("next"), "j")), listener);
        Supplier<String> printed = () -> {
            ByteArrayOutputStream output = new ByteArrayOutputStream();
            client.logs(pool, "j", false, output::writeBytes);
            return output.toString(UTF_8);
        };
        await().until(() -> printed.get().equals("\n\n"));

        assertThat(client.signal(pool, List.of("j", "next"), new Signal("usr1", Signal.Target.STEPS), listener)
                        .refusals())
                .extracting(ChangeResult.Refusal::message)
                .containsExactly("the job is not running");
        await().until(() -> printed.get().endsWith("step\n"));
        client.signal(pool, List.of("j"), new Signal("10", Signal.Target.MAIN), listener);

        assertThat(logs("j")).endsWith("step\nmain\n");
        assertThat(client.history(pool, "j").events())
                .extracting(Event::type)
                .endsWith("start", "job_signal", "job_signal", "completion");
    }

    @Test
    void anInterruptEndsAWait() {
        client.submit(Submission.of(job("j")), listener);
        Listener interrupting = new Listener() {
            @Override
            public void progress(Listener.Stage stage, long done, long total) {
                Thread.currentThread().interrupt();
            }
        };

        assertFails(Code.INTERRUPTED, "interrupted", () -> client.await(pool, List.of("j"), null, interrupting));
        assertThat(Thread.interrupted()).isTrue();
    }

    private JobSpec job(String id, String... arguments) {
        return JobSpec.of(pool, arguments).toBuilder().id(id).build();
    }

    private static JobSpec after(JobSpec job, String... ids) {
        return job.toBuilder()
                .scheduling(Scheduling.builder().after(List.of(ids)).build())
                .build();
    }

    private List<JobInfo> list(JobQuery.Builder query) {
        List<JobInfo> jobs = new ArrayList<>();
        client.jobs(query.pool(pool).build(), jobs::add);
        return jobs;
    }

    private String logs(String id) {
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        client.logs(pool, id, true, output::writeBytes);
        return output.toString(UTF_8);
    }

    private static void assertFails(Code code, String message, Runnable operation) {
        assertThatThrownBy(operation::run)
                .hasMessageContaining(message)
                .isInstanceOfSatisfying(
                        ShunterException.class,
                        failure -> assertThat(failure.code()).isEqualTo(code));
    }
}
