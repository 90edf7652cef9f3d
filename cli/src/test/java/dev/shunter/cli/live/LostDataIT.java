package dev.shunter.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.kafka.Cluster;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Topic;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The broker's data goes back in time: a topic loses its end, as on a disk that was not waited for, or a backup is put back. */
@Tag("extended")
class LostDataIT extends LiveTest {

    private static final int BATCH_HEAD = 12;
    private static final int ATTRIBUTES = 22;
    private static final int CONTROL = 0x20;

    private final int port = freePort();
    private final String serve = "serve --http-port 0 --partitions 1 --kafka-port " + port;

    @BeforeEach
    void useItsSocket() {
        environment.put("SHUNTER_POOL", "p");
        environment.put("SHUNTER_SOCKET", "api.sock");
    }

    @Test
    void newInputsAreTakenThoughTheirOffsetsWereReadBeforeAndAMissingMarkerIsNamed() throws IOException {
        Path data = directory.resolve("kafka");
        cluster = new Cluster("127.0.0.1:" + port, Topic.DEFAULT_PREFIX);
        try (EmbeddedBroker unused = EmbeddedBroker.start(data, port)) {
            Child router = serve("--partitions 1");
            sendEach("a", "b", "c", null);
            log.awaitCount(4, Hold.class, any -> true);
            router.signal("TERM").exits(0);
            log.close();
            log = null;
        }
        cutBatches(data, "shunter.arrivals-0", 3);
        Child router;
        try (EmbeddedBroker unused = EmbeddedBroker.start(data, port)) {
            // The topic is longer than before by the time that a router looks.
            sendEach("d", "e", null, "f");
            router = serve("--partitions 1").says("the broker has lost the end of this topic");
            assertThat(log.awaitCount(8, Hold.class, any -> true))
                    .extracting(Hold::getJob)
                    .containsExactly("a", "b", "c", "auto-0-3", "d", "e", "auto-0-3-2", "f");
            assertThat(log.of(Rejection.class)).extracting(Rejection::getReason).containsExactly("inputs_lost");
            router.signal("TERM").exits(0);
        }
        cutLastMarker(data, "shunter-pools-changelog-0");
        try (EmbeddedBroker unused = EmbeddedBroker.start(data, port)) {
            client("serve --http-port 0 --data-dir other")
                    .says("partition 0 of shunter-pools-changelog has lost the marker")
                    .says("kafka-transactions.sh abort --topic shunter-pools-changelog --partition 0 --start-offset");
        }
    }

    @Test
    void serveGoesOnAfterItsTopicsHaveLostTheirEnds() throws IOException {
        Child first = shunter(serve).says("ready");
        shunter("worker --pool p --class c --bootstrap-server localhost:" + port)
                .says("Joined");
        String sbatch = "slurm sbatch --parsable --wait --wrap";
        List<String> numbers = new ArrayList<>();
        for (int i = 0; i < 2; i++) {
            numbers.add(shunter(sbatch, "echo >>ran").exits(0).out());
        }
        first.signal("TERM").exits(0);
        Path data = directory.resolve("shunter-data/kafka");
        cutBatches(data, "shunter.numbers-0", 2);
        cutBatches(data, "shunter.arrivals-0", 2);
        cutLastMarker(data, "shunter-pools-changelog-0");
        system("rm", "-r", directory.resolve("shunter-data/state").toString());

        shunter(serve).says("Aborting a transaction").says("ready");
        numbers.add(shunter(sbatch, "echo >>ran").exits(0).out());
        assertThat(numbers).doesNotHaveDuplicates();
        assertThat(read("ran")).isEqualTo("\n\n\n");
    }

    @Test
    void aWorkerObeysNoOldOrderAfterABackupIsPutBackAndEveryJobEnds() {
        Child server = shunter(serve).says("ready");
        shunter("pool open p --lease 5m").exits(0);
        Child worker = shunter(
                        "worker --pool p --class c --slots 2 --bootstrap-server localhost:" + port + " -- ./job.sh")
                .says("Joined");
        shunter("submit --id done --array 1-3 --wait").exits(0);
        shunter("submit --id across hold go").exits(0);
        await().until(() -> runs().size() == 4);
        server.signal("TERM").exits(0);
        system(
                "cp",
                "-a",
                directory.resolve("shunter-data").toString(),
                directory.resolve("backup").toString());

        server = shunter(serve).says("ready");
        write("go", "");
        shunter("wait across").exits(0);
        shunter("submit --id later --wait").exits(0);
        server.signal("TERM").exits(0);
        system("sh", "-c", "cd $0 && rm -r shunter-data && mv backup shunter-data", directory.toString());

        // It notices late, when an id whose ending it remembers has gone to another job.
        worker.signal("STOP");
        shunter(serve).says("ready");
        shunter("submit --id later args other").exits(0);
        await().until(() -> shunter("jobs --state running later").exits(0).out().contains("later"));
        worker.signal("CONT").says("has gone back to an earlier state");
        shunter("wait done across later").exits(0);
        assertThat(shunter("logs later").exits(0).out()).isEqualTo("[other]\n");
        shunter("submit --id new --wait").exits(0);
        assertThat(runs())
                .map(run -> run.replaceFirst(" \\S+$", ""))
                .containsExactlyInAnyOrder(
                        "done.1 1", "done.2 1", "done.3 1", "across 1", "later 1", "later 2", "new 1");
    }

    /** Each in a batch of its own. Null is a job with no id. */
    private void sendEach(String... ids) {
        for (String id : ids) {
            send(job(id));
        }
    }

    private static void cutBatches(Path data, String partition, int count) throws IOException {
        List<Integer> starts = batches(data, partition, 0);
        cutAt(data, partition, starts.get(starts.size() - count));
    }

    private static void cutLastMarker(Path data, String partition) throws IOException {
        List<Integer> starts = batches(data, partition, CONTROL);
        cutAt(data, partition, starts.get(starts.size() - 1));
    }

    /** Where the batches with these attributes begin in the partition's only segment. */
    private static List<Integer> batches(Path data, String partition, int attributes) throws IOException {
        ByteBuffer segment = ByteBuffer.wrap(Files.readAllBytes(segmentOf(data, partition)));
        List<Integer> starts = new ArrayList<>();
        for (int at = 0; at < segment.limit(); at += BATCH_HEAD + segment.getInt(at + Long.BYTES)) {
            if ((segment.get(at + ATTRIBUTES) & attributes) == attributes) {
                starts.add(at);
            }
        }
        return starts;
    }

    /** Without the mark of a clean stop, the broker checks its logs as after a crash. */
    private static void cutAt(Path data, String partition, int size) throws IOException {
        try (FileChannel segment = FileChannel.open(segmentOf(data, partition), StandardOpenOption.WRITE)) {
            segment.truncate(size);
        }
        Files.deleteIfExists(data.resolve(".kafka_cleanshutdown"));
    }

    private static Path segmentOf(Path data, String partition) {
        return data.resolve(partition).resolve("0".repeat(20) + ".log");
    }
}
