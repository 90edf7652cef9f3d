package dev.shunter.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.launch.LaunchSettings;
import dev.shunter.records.JobRecords;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.EarlierEnd;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Leave;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Requester;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Topic;
import dev.shunter.schemas.WorkerJoin;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whether a job is a command, whose it is, and how long its variables stay. */
class LaunchesTest {
    private static final String ID = "0123456789abcdef0123456789abcdef";
    private static final Map<String, String> TYPED =
            Map.of("origin.directory", "/home/ada", LaunchSettings.ENVIRONMENT, ID + "@7");
    private static final Duration KEPT = RouterSettings.DEFAULT_KEEP_VARIABLES;

    private RouterDriver router;

    @BeforeEach
    void start(@TempDir Path state) {
        router = new RouterDriver(state, 1);
        router.json(Topic.ARRIVALS, "{'type':'open_pool','pool':'p','lease':86400}");
    }

    @AfterEach
    void close() {
        router.close();
    }

    @Test
    void whereAllWorkersHaveProgramsAJobEndsAsUnderAnEarlierReleaseAndItsVariablesGo() {
        join("old");
        router.send(job("j", TYPED), new Finished("p", "old", "j", 1, Outcome.FAILED, 1, ""));

        assertThat(router.read(Topic.JOBS).stream()
                        .filter(Objects::nonNull)
                        .map(status -> ((JobStatus) status).getRequest()))
                .hasSize(2)
                .allMatch(request -> request.getKind() == null);
        router.jump(Duration.ofSeconds(61));
        assertThat(tombstones()).isEqualTo(1);
    }

    @Test
    void aJobThatWaitedForAProgramHasItsOriginUnderAWorkerWithNone() {
        join("old");
        router.send(
                job("a", TYPED),
                job("b", TYPED),
                new Finished("p", "old", "a", 1, Outcome.FAILED, 1, ""),
                new Leave("p", "old", List.of("old-1")));
        router.jump(Duration.ofHours(1));
        join("new", "commands");
        router.send(new Finished("p", "new", "b", 2, Outcome.FAILED, 1, ""));
        router.jump(Duration.ofHours(1));

        assertThat(router.raw(Topic.JOBS))
                .filteredOn(record -> record.value() != null)
                .last()
                .satisfies(last -> {
                    assertThat(((JobStatus) Codec.decode(Topic.JOBS, last.value())).getRequest())
                            .isNull();
                    assertThat(((JobSubmission) Codec.decode(
                                            Topic.ARRIVALS,
                                            last.headers()
                                                    .lastHeader(Codec.REQUEST_HEADER)
                                                    .value()))
                                    .getLaunch())
                            .isEqualTo(TYPED);
                });
        assertThat(tombstones()).isZero();
    }

    @Test
    void aJobThatWasTakenForACommandStaysOneWhenOnlyProgramsAreLeft() {
        join("old");
        join("new", "commands");
        router.send(job("a", TYPED), job("b", TYPED));
        router.crash();
        router.send(new Leave("p", "new", List.of("new-1")));
        router.crash();
        join("later", "commands");

        assertThat(router.events(Start.class)).extracting(Start::getWorker).containsExactly("new", "later");
        assertThat(lastOf("a").getKind()).isEqualTo("python train.py");
    }

    @Test
    void aRepeatFromElsewhereIsTheSameJobAndOneThatAsksForMoreIsNot() {
        router.send(job("j", TYPED));
        join("new", "commands");
        router.send(job("j", Map.of("origin.directory", "/tmp")), job("j", Map.of("directory", "/tmp")));

        assertThat(router.events(Rejection.class))
                .extracting(Rejection::getMessage)
                .satisfiesExactly(
                        same -> assertThat(same).doesNotContain("differs"),
                        other -> assertThat(other).endsWith("differs in launch"));
    }

    @Test
    void onlyAUserThatTheApiHasProvedIsKept() {
        join("new", "commands", "users");
        JobSubmission proven = job("proven", Map.of(LaunchSettings.USER, "ada"));
        proven.setProof(RouterDriver.PROOFS.of(proven));
        JobSubmission borrowed = JobRecords.copy(proven);
        borrowed.setJob("borrowed");
        JobSubmission claimed = job("claimed", proven.getLaunch());
        claimed.setRequester(new Requester("ada", true));
        router.send(proven, borrowed, claimed, proven);

        assertThat(router.raw(Topic.JOBS))
                .map(record -> record.headers().lastHeader(Codec.REQUEST_HEADER) != null)
                .containsExactly(true, false, false);
        assertThat(router.events(Rejection.class))
                .singleElement()
                .matches(repeat -> !repeat.getInput().hasRemaining());
    }

    @Test
    void variablesStayWhileAJobOrItsRerunCanNeedThemAlsoThroughCrashes() {
        router.send(job("a", TYPED), job("b", TYPED), job("a", TYPED), new CancelJob("p", "a"));
        router.crash();
        router.jump(KEPT.multipliedBy(2));
        router.send(new CancelJob("p", "b"));
        router.jump(KEPT.minusMinutes(1));
        router.crash();
        router.send(rerun("b", 1));
        router.jump(KEPT.multipliedBy(2));
        assertThat(tombstones()).isZero();

        router.send(new CancelJob("p", "b"));
        router.crash();
        router.jump(KEPT.plusSeconds(1));
        assertThat(tombstones()).isEqualTo(1);
        router.send(rerun("b", 2));
        router.jump(Duration.ofMinutes(12));
        assertThat(tombstones()).as("the one that has Kafka close the segment").isEqualTo(1);

        assertThat(router.events(Completion.class)).hasSize(3);
        assertThat(router.events(Rejection.class))
                .last()
                .matches(refusal -> refusal.getMessage().contains("no longer kept"));
        assertThat(router.entries())
                .noneMatch(entry -> entry.contains(HexFormat.of().formatHex(ID.getBytes(UTF_8))));
    }

    @Test
    void thoseThatNoJobComesForGoWithinAnHour() {
        router.send(Topic.ENVIRONMENTS, "p\0" + ID, new byte[] {1});
        router.crash();
        router.jump(Duration.ofMinutes(59));
        assertThat(tombstones()).isZero();
        router.jump(Duration.ofMinutes(2));
        assertThat(tombstones()).isEqualTo(1);
    }

    @Test
    void thoseThatAJobHasTakenStayForItAndForItsRerun() {
        router.send(Topic.ENVIRONMENTS, "p\0" + ID, new byte[] {1});
        router.send(job("j", TYPED));
        router.jump(Duration.ofMinutes(61));
        router.send(new CancelJob("p", "j"));
        router.jump(KEPT.minusMinutes(1));
        assertThat(tombstones()).isZero();
        router.jump(Duration.ofMinutes(2));
        assertThat(tombstones()).isEqualTo(1);
    }

    @Test
    void thoseOfAJobThatIsRefusedGoSoon() {
        JobSubmission job = job("j", TYPED);
        job.setAfter(List.of("unknown"));
        router.send(job);
        router.jump(Duration.ofSeconds(61));

        assertThat(router.events(Rejection.class)).hasSize(1);
        assertThat(tombstones()).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({
        "directory, here, absolute",
        "umask, 8, octal",
        "output, %x, must begin",
        "origin.environment, 7, offset"
    })
    void aFaultySettingIsRejected(String name, String value, String cause) {
        router.send(job("j", Map.of(name, value)));

        assertThat(router.events(Rejection.class))
                .singleElement()
                .matches(refusal -> refusal.getMessage().contains(cause));
    }

    private void join(String worker, String... abilities) {
        router.send(new WorkerJoin(
                "p", worker, "cpu", List.of(worker + "-1"), false, List.of(abilities), null, 0, Map.of(), null));
    }

    private static JobSubmission job(String id, Map<String, String> launch) {
        JobSubmission job = JobRecords.blank();
        job.setPool("p");
        job.setArgs(List.of("python", "train.py"));
        job.setJob(id);
        job.setLaunch(launch);
        return job;
    }

    private static JobSubmission rerun(String id, int attempt) {
        JobSubmission job = job(id, TYPED);
        job.setRerunOf(new EarlierEnd(attempt, Outcome.CANCELLED, null));
        return job;
    }

    private JobSubmission lastOf(String id) {
        return router.raw(Topic.JOBS).stream()
                .map(record -> (JobSubmission) Codec.decode(
                        Topic.ARRIVALS,
                        record.headers().lastHeader(Codec.REQUEST_HEADER).value()))
                .filter(job -> job.getJob().equals(id))
                .reduce((earlier, later) -> later)
                .orElseThrow();
    }

    private int tombstones() {
        List<TestRecord<byte[], byte[]>> records = router.raw(Topic.ENVIRONMENTS);
        assertThat(records)
                .allMatch(record -> record.value() == null && new String(record.key(), UTF_8).equals("p\0" + ID));
        return records.size();
    }
}
