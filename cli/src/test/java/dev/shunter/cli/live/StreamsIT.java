package dev.shunter.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.api.stream.Frame;
import dev.shunter.api.stream.Link;
import dev.shunter.api.stream.StreamKey;
import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.ProcessTest;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.Cursor;
import dev.shunter.kafka.From;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.launch.LogRequest;
import dev.shunter.schemas.Topic;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Streams between separate processes, through restarts and losses. */
@EnabledOnOs(OS.LINUX)
@Tag("extended")
class StreamsIT extends ProcessTest {
    private static final String ADA = "--pool p --config shunter-data/access/users/ada.properties";
    private static final String KAFKA = "--pool p --config shunter-data/access/submitter.properties";

    private String serveLine;
    private Child serve;
    private Child worker;

    @BeforeEach
    void start() {
        int[] ports = freePorts(2);
        serveLine = "serve --http-port 0 --partitions 2 --listen localhost --socket api.sock --kafka-port " + ports[0]
                + " --api-port " + ports[1];
        serve = shunter(serveLine).says("ready");
        List.of("ada", "bob").forEach(user -> shunter("user add " + user).exits(0));
        worker = startWorker();
    }

    private Child startWorker() {
        return shunter(
                        "worker --pool p --name w --slots 4 --run-for-everyone --publish-limit 1K --config shunter-data/access/worker.properties")
                .says("Joined");
    }

    private Child bash(String line) {
        return shunter(
                Build.CURRENT.behind("bash", "-c", "set -eo pipefail; shunter() { \"$0\" \"$@\"; }\n" + line), "bash");
    }

    private void awaitFile(String name) {
        await().until(() -> Files.exists(directory.resolve(name)));
    }

    @Test
    void aServerThatIsKilledInTheMiddleLosesAndRepeatsNoByte() {
        bash("head -c 30M /dev/urandom >bytes").exits(0);
        // The reader stops half way, with a window's worth under way in each direction.
        String line =
                "shunter run %s cat <bytes | { head -c 10M; touch half%s; until [ -e killed ]; do sleep 0.05; done; cat; } | cmp - bytes";
        List<Child> runs = List.of(bash(line.formatted(ADA, 1)), bash(line.formatted(KAFKA, 2)));
        List.of("half1", "half2").forEach(this::awaitFile);

        serve.close();
        write("killed", "");
        shunter(serveLine).says("ready");

        runs.forEach(run -> run.exits(0));
    }

    @Test
    void aJobThatHasPrintedFailsWithItsWorkerAndOneThatHasNotStartsOver() {
        String waits = "[ $SHUNTER_ATTEMPT = 2 ] || { touch $SHUNTER_JOB; sleep 300; }; echo done";
        Child printed = shunter("run " + ADA + " --id printed -c", "echo first; " + waits)
                .says("first");
        Child quiet = shunter("run " + ADA + " --id quiet -c", waits);
        List.of("printed", "quiet").forEach(this::awaitFile);

        worker.signal("KILL");

        assertThat(printed.exits(1)
                        .says("has lost its worker after it had printed output")
                        .out())
                .isEqualTo("first\n");
        startWorker();
        assertThat(quiet.exits(0).out()).isEqualTo("done\n");
        shunter("jobs " + ADA + " printed").exits(0).says("cancelled");
    }

    @Test
    void aFloodWaitsForItsReaderAndOnlyItsOwnerGetsALog() {
        bash(
                "shunter run " + ADA
                        + " --id flood -c 'touch begun; head -c 1G /dev/zero; touch ended' | until [ -e stop ]; do sleep 0.05; done");
        awaitFile("begun");

        shunter("submit " + ADA + " --id long --wait seq 100000").exits(0);
        assertThat(shunter("logs " + ADA + " long").exits(0).out().lines()).hasSize(100_000);
        assertThat(shunter("logs " + KAFKA + " long").exits(0).out().lines()).hasSize(100_000);
        shunter("logs " + ADA.replace("ada", "bob") + " long").exits(1).says("only their own jobs");

        assertThat(directory.resolve("shunter-logs/p/flood.1.log").toFile().length())
                .isLessThan(5 << 20);
        shunter("cancel " + ADA + " flood").exits(0);
        shunter("wait " + ADA + " flood").exits(1).says("cancelled");
        assertThat(directory.resolve("ended")).doesNotExist();

        worker.signal("TERM").exits(0);
        shunter("logs " + ADA + " long").exits(1).says("since its worker cannot be reached]");
    }

    @Test
    void anotherUserCanNeitherWriteToAStreamNorAskForALog() throws Exception {
        shunter("submit " + ADA + " --id hers --wait seq 1000").exits(0);
        Cluster cluster = clusterOf("submitter");
        try (cluster;
                Cursor output = new Cursor(cluster);
                HttpShunterClient bob =
                        HttpShunterClient.connect(settingsOf("users/bob").all())) {
            // Even a holder of the submitter's file, who sees all output, learns no secret from it.
            output.open(
                    List.of(new TopicPartition("shunter.output", 0), new TopicPartition("shunter.output", 1)),
                    From.NOW);
            Child run = bash("until [ -e tried ]; do sleep 0.05; done | shunter run " + ADA + " cat");
            List<byte[]> seen = new ArrayList<>();
            await().pollInSameThread()
                    .until(() -> output.poll(Duration.ofMillis(100), record -> seen.add(record.value())) > 0);
            Frame hers = Frame.read(new DataInputStream(new ByteArrayInputStream(seen.get(0))));

            List<Frame> answers = new CopyOnWriteArrayList<>();
            try (Link link = bob.link(StreamKey.newSecret(), answers::add)) {
                await().until(() -> {
                    for (int number = 0; number < 2; number++) {
                        link.send(new Frame(
                                hers.worker(), hers.stream(), number, 0, -1, Frame.Kind.DATA, "bob's".getBytes(UTF_8)));
                    }
                    link.send(new Frame(
                            hers.worker(),
                            7,
                            0,
                            0,
                            -1,
                            Frame.Kind.BEGIN,
                            new LogRequest(1, 0, 100, 0, "hers").text().getBytes(UTF_8)));
                    link.send(new Frame(hers.worker(), 7, 1, 0, -1, Frame.Kind.STATUS, new byte[0]));
                    return !answers.isEmpty();
                });
            }
            write("tried", "");

            assertThat(run.exits(0).out()).isEmpty();
            assertThat(answers).extracting(Frame::kind).containsOnly(Frame.Kind.CLOSE);
            output.open(List.of(new TopicPartition("shunter.input", 0)), From.BEGINNING);
            assertThatThrownBy(() -> output.poll(Child.PATIENCE, record -> {})).hasMessageContaining("shunter.input");
        }
    }

    private KafkaSettings settingsOf(String name) {
        return KafkaSettings.load(directory.resolve("shunter-data/access/" + name + ".properties"), Map.of());
    }

    private Cluster clusterOf(String role) {
        return new Cluster(settingsOf(role).all().get("bootstrap.servers"), Topic.DEFAULT_PREFIX, settingsOf(role));
    }
}
