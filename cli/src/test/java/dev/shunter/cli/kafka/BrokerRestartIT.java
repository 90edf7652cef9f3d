package dev.shunter.cli.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.ProcessTest;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.Cursor;
import dev.shunter.kafka.From;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.kafka.Publisher;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Tick;
import dev.shunter.schemas.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** A broker that has restarted knows only the last batch of each producer, and takes any other that is sent again for a new one. */
class BrokerRestartIT extends ProcessTest {
    private static final int RECORDS = 2000;

    @Test
    void recordsWhoseAnswersWereLostAreWrittenOnce() {
        int port = freePort();
        EmbeddedBroker broker = EmbeddedBroker.start(directory, port);
        List<Long> written = new ArrayList<>();
        try (Cluster cluster =
                new Cluster(broker.bootstrapServers(), "t", new KafkaSettings(Map.of("batch.size", "1000")))) {
            TopicPartition arrivals = new TopicPartition(cluster.name(Topic.ARRIVALS), 0);
            cluster.await(cluster.admin()
                    .createTopics(List.of(new NewTopic(arrivals.topic(), 1, (short) 1)))
                    .all());
            CompletableFuture<Void> stalled = new CompletableFuture<>();
            CompletableFuture<Void> restarted = new CompletableFuture<>();
            try (Publisher publisher = new Publisher(cluster)) {
                // A callback runs on the producer's one thread, so no further answer is read until it returns.
                LongStream.range(0, RECORDS)
                        .forEach(time -> publisher.send(Topic.ARRIVALS, new Tick("p", time), place -> {
                            if (time == RECORDS / 2) {
                                stalled.complete(null);
                                restarted.join();
                            }
                        }));
                stalled.join();
                broker.close();
                broker = EmbeddedBroker.start(directory, port);
                restarted.complete(null);
                publisher.close(Child.PATIENCE);
                publisher.check();
            }
            try (Cursor cursor = new Cursor(cluster)) {
                cursor.open(List.of(arrivals), From.BEGINNING);
                while (!cursor.hasCaughtUp()) {
                    cursor.pollTowardsEnd(
                            record -> written.add(((Tick) Codec.decode(Topic.ARRIVALS, record.value())).getTime()));
                }
            }
        } finally {
            broker.close();
        }

        assertThat(written).hasSize(RECORDS).isSorted();
    }
}
