package dev.shunter.cli.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.api.JobQuery;
import dev.shunter.api.Listener;
import dev.shunter.api.OutputListener;
import dev.shunter.api.Rerun;
import dev.shunter.api.Selection;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.EventLog;
import dev.shunter.cli.testing.InProcess;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.Publisher;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.Join;
import dev.shunter.schemas.Leave;
import dev.shunter.schemas.LogChunk;
import dev.shunter.schemas.MachineChange;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Topic;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Nothing runs again unasked, and nothing is missing without a word. The duplicate window is a second. */
@Tag("extended")
class FinishedWorkIT {
    private final InProcess shunter = new InProcess(Duration.ofSeconds(1));
    private final ShunterClient client = shunter.client();
    private final Cluster cluster = shunter.cluster();
    private final EventLog log = new EventLog(cluster);
    private final List<String> notes = new ArrayList<>();

    @BeforeAll
    static void bePatient() {
        Awaitility.setDefaultTimeout(Child.PATIENCE);
    }

    @AfterEach
    void stop() {
        log.close();
        shunter.close();
    }

    @Test
    void aRouterWhoseOffsetsAreLostGoesOnWhereItsStoreHasReadTo() throws InterruptedException {
        Thread first = shunter.startWorker("p", "w", 1);
        run(Submission.ofArray(job("s", "true"), Tasks.parse("1-4")));
        first.interrupt();
        first.join();
        log.awaitOne(MachineChange.class, change -> change.getChange().equals("left"));
        shunter.stopRouter();
        send(job("meanwhile", "true"));

        TestKafka.forgetOffsets(cluster);
        shunter.startRouter();
        shunter.startWorker("p", "second", 1);

        log.awaitOne(Completion.class, end -> end.getJob().equals("meanwhile"));
        assertThat(log.of(Completion.class)).hasSize(5);
        assertThat(log.of(MachineChange.class))
                .filteredOn(change -> change.getChange().equals("joined"))
                .hasSize(2);
        assertThat(log.of(Rejection.class)).isEmpty();
    }

    @Test
    void inputsThatWereDeletedUnreadAreReportedAndATopicMadeAgainIsReadFromItsStart() {
        TopicPartition arrivals = new TopicPartition(cluster.name(Topic.ARRIVALS), Cluster.partitionOf("p", 2));
        client.submit(Submission.ofArray(job("read"), Tasks.parse("1-5")), SubmitListener.NONE);
        shunter.stopRouter();
        send(job("lost1"), job("lost2"), job("kept"));
        cluster.await(cluster.admin()
                .deleteRecords(Map.of(arrivals, RecordsToDelete.beforeOffset(7)))
                .all());
        shunter.startRouter();

        log.awaitOne(Hold.class, hold -> hold.getJob().equals("kept"));
        assertThat(log.awaitOne(Rejection.class, any -> true))
                .extracting(
                        Rejection::getReason,
                        Rejection::getOffset,
                        lost -> lost.getMessage().substring(0, 16))
                .containsExactly("inputs_lost", 5L, "up to 2 input(s)");

        shunter.stopRouter();
        remake(arrivals.topic());
        send(job("new"));
        // As a router does that runs on for a moment after the topic has been made again.
        await().ignoreException(ClusterException.class)
                .untilAsserted(() -> cluster.await(cluster.admin()
                        .alterConsumerGroupOffsets(cluster.prefix(), Map.of(arrivals, new OffsetAndMetadata(1)))
                        .all()));
        shunter.startRouter();
        log.awaitOne(Hold.class, hold -> hold.getJob().equals("new"));
        log.awaitCount(2, Rejection.class, lost -> lost.getMessage().contains("deleted and made again"));

        // The second time, the router has only just looked at its topics, so it reads and commits before it notices.
        for (String id : List.of("under-a-running-router", "at-once-again")) {
            remake(arrivals.topic());
            send(job(id));
            log.awaitOne(Hold.class, hold -> hold.getJob().equals(id));
        }
        assertThat(log.of(Hold.class)).hasSize(9);
    }

    @Test
    void anIdMeansItsLatestUse() {
        shunter.startWorker("p", "w", 2);
        run(Submission.ofArray(job("s", "echo old; false"), Tasks.parse("1-4")));

        runOnceFree(Submission.ofArray(job("s", "echo new"), Tasks.parse("1-2")));
        assertThat(ids("s")).containsExactlyInAnyOrder("s.1", "s.2");
        assertThat(client.rerun(
                                Rerun.builder("p", List.of("s"))
                                        .failedOnly(true)
                                        .build(),
                                SubmitListener.NONE)
                        .sent())
                .extracting(Submission.Result::accepted, Submission.Result::refused)
                .containsExactly(0L, 0L);
        assertThat(client.await("p", List.of("s"), null, Listener.NONE).arrays())
                .containsExactly(new JobCounts("s", 2, 2, 2, 0, 0));
        assertThat(logs("s")).isEqualTo("new\nnew\n");

        runOnceFree(Submission.of(job("s", "false")));
        assertThat(ids("s")).containsExactly("s");

        runOnceFree(Submission.ofArray(job("s", "true"), Tasks.parse("9")));
        assertThat(ids("s")).containsExactly("s.9");
        assertThat(client.history("p", "s").state()).isEqualTo("succeeded");
    }

    @Test
    void noLineIsLostToDevStderrOrToAChildThatOutlivesItsJob() {
        shunter.keepLeftovers();
        shunter.startWorker("p", "w", 1);
        String script =
                "echo one; echo two >&2; echo three >/dev/stderr; echo four >/dev/stdout; echo five | tee /dev/stderr";
        run(Submission.of(List.of(
                job("devices", script),
                job("parent", "(until [ -e go ]; do sleep 0.1; done; echo late) & echo early"))));
        run(Submission.of(job("next", "echo own")));

        assertThat(logs("devices"))
                .isEqualTo("one\ntwo\nthree\nfour\nfive\nfive\n")
                .isEqualTo(Child.read(shunter.directory().resolve("logs/p/devices.1.log")));
        assertThat(notes).isEmpty();
        assertThat(logs("next")).isEqualTo("own\n");
        write("go");
        await().until(() ->
                Child.read(shunter.directory().resolve("logs/p/parent.1.log")).matches("(?s)early\n.*late\n.*"));
    }

    @Test
    void logsSaysWhereOutputIsMissing() {
        shunter.startWorker("p", "w", 1);
        run(Submission.of(job("deleted", "rm logs/p/deleted.1.log; echo gone")));
        logs("deleted");
        assertThat(notes).anyMatch(note -> note.endsWith("lacks 5 bytes, since its log is gone"));

        // A worker that publishes the start of one run, and then is lost.
        try (Publisher publisher = new Publisher(cluster)) {
            publisher.send(new Join("q", "w", "cpu", List.of("m1", "m2"), false));
        }
        client.submit(
                Submission.ofArray(JobSpec.builder("q").id("s").build(), Tasks.parse("1-2")), SubmitListener.NONE);
        log.awaitCount(2, Start.class, start -> start.getPool().equals("q"));
        try (KafkaProducer<byte[], byte[]> producer = TestKafka.rawProducer(cluster)) {
            cluster.await(producer.send(new ProducerRecord<>(
                    cluster.name(Topic.LOGS),
                    "q\0s.1".getBytes(UTF_8),
                    Codec.AVRO.encode(new LogChunk("q", "s.1", 1, 0L, UTF_8.encode("begun\n"), false, false)))));
        }
        assertThat(logs("q", "s", false)).isEqualTo("begun\n");
        assertThat(notes).containsExactly("nothing has been published yet for 1 running job");
        client.cancel("q", Selection.of("s"), Listener.NONE);
        try (Publisher publisher = new Publisher(cluster)) {
            publisher.send(new Leave("q", "w", List.of("m1", "m2")));
        }

        logs("q", "s", true);
        assertThat(notes)
                .containsExactly(
                        "the output of s.1 lacks its end, since its worker cannot be reached",
                        "the output of s.2 lacks a part, since its worker cannot be reached");
        logs("q", "s.1", true);
        assertThat(notes).singleElement().asString().contains("lacks its end");
    }

    @Test
    void aWorkerThatMustExitGetsNoAttemptThatItWillNotRun() throws InterruptedException {
        Thread worker = shunter.startWorker("p", "w", 2);
        client.submit(
                Submission.of(job("j", "touch begun; [ $SHUNTER_ATTEMPT != 1 ] || sleep 300")), SubmitListener.NONE);
        await().until(() -> Files.exists(shunter.directory().resolve("begun")));

        worker.interrupt();
        worker.join();
        shunter.startWorker("p", "second", 1);

        assertThat(log.awaitOne(Completion.class, any -> true).getAttempt()).isEqualTo(2);
    }

    private void remake(String topic) {
        cluster.await(cluster.admin().deleteTopics(List.of(topic)).all());
        await().ignoreException(ClusterException.class)
                .untilAsserted(() -> cluster.await(cluster.admin()
                        .createTopics(List.of(new NewTopic(topic, 2, (short) 1)))
                        .all()));
    }

    private void run(Submission jobs) {
        client.submit(jobs.andWait(), SubmitListener.NONE);
    }

    private void runOnceFree(Submission jobs) {
        await().pollInterval(Duration.ofMillis(1200))
                .until(() -> client.submit(jobs, SubmitListener.NONE).accepted() > 0);
        client.await("p", jobs.ids(), null, Listener.NONE);
    }

    private void send(JobSpec... jobs) {
        try (Publisher publisher = new Publisher(cluster)) {
            Stream.of(jobs).map(JobSpecs::toRecord).forEach(publisher::send);
        }
    }

    private void write(String file) {
        try {
            Files.writeString(shunter.directory().resolve(file), "");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private List<String> ids(String id) {
        List<String> ids = new ArrayList<>();
        client.jobs(JobQuery.builder().pool("p").ids(List.of(id)).build(), job -> ids.add(job.id()));
        return ids;
    }

    private String logs(String id) {
        return logs("p", id, true);
    }

    private String logs(String pool, String id, boolean follow) {
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        notes.clear();
        client.logs(pool, id, follow, new OutputListener() {
            @Override
            public void write(byte[] bytes) {
                output.writeBytes(bytes);
            }

            @Override
            public void note(String text) {
                notes.add(text);
            }
        });
        return output.toString(UTF_8);
    }

    private static JobSpec job(String id, String... arguments) {
        return JobSpec.of("p", arguments).toBuilder().id(id).build();
    }
}
