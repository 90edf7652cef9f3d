package dev.shunter.cli.testing;

import static org.awaitility.Awaitility.await;

import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.cli.Closer;
import dev.shunter.cli.ScratchDirectory;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.schemas.Topic;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.testcontainers.kafka.KafkaContainer;

/**
 * The one broker that tests share: the embedded one, or under {@code -Pcontainers} Apache Kafka's image. Each test
 * keeps to topics of its own.
 */
public final class TestKafka {
    private static final AtomicInteger PREFIXES = new AtomicInteger();
    private static String servers;

    private TestKafka() {}

    public static synchronized Cluster newCluster() {
        if (servers == null) {
            Closer resources = new Closer();
            Runtime.getRuntime().addShutdownHook(new Thread(resources::close));
            if (Boolean.getBoolean("shunter.containers")) {
                KafkaContainer container = resources.add(
                        new KafkaContainer("apache/kafka:4.1.0").withEnv("KAFKA_AUTO_CREATE_TOPICS_ENABLE", "false"));
                container.start();
                servers = container.getBootstrapServers();
            } else {
                Path data = resources.add(new ScratchDirectory()).path();
                servers = resources.add(EmbeddedBroker.start(data, 0)).bootstrapServers();
            }
        }
        return new Cluster(servers, "test" + PREFIXES.incrementAndGet());
    }

    public static String flags(Cluster cluster) {
        return " --bootstrap-server " + cluster.bootstrapServers() + " --topic-prefix " + cluster.prefix() + " ";
    }

    /** What a broker does after a week without a router. None may be running. */
    public static void forgetOffsets(Cluster cluster) {
        await().atMost(Child.PATIENCE)
                .ignoreException(ClusterException.class)
                .untilAsserted(() -> cluster.await(cluster.admin()
                        .deleteConsumerGroups(List.of(cluster.prefix()))
                        .all()));
    }

    /** For writing what Shunter's own publisher would not. */
    public static KafkaProducer<byte[], byte[]> rawProducer(Cluster cluster) {
        Map<String, Object> config = new HashMap<>(cluster.settings().all());
        config.put("bootstrap.servers", cluster.bootstrapServers());
        return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    }

    /** Does what the topics' retention would do in a week. */
    public static void deleteEvents(Cluster cluster) {
        Map<TopicPartition, RecordsToDelete> all = new HashMap<>();
        for (Topic topic : Topic.EVENTS) {
            for (int partition = 0; partition < cluster.probe().partitions(); partition++) {
                all.put(new TopicPartition(cluster.name(topic), partition), RecordsToDelete.beforeOffset(-1));
            }
        }
        cluster.await(cluster.admin().deleteRecords(all).all());
    }
}
