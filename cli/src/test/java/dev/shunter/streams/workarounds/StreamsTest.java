package dev.shunter.streams.workarounds;

import static org.awaitility.Awaitility.await;

import dev.shunter.cli.testing.TestKafka;
import dev.shunter.kafka.Cluster;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.BiConsumer;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.internals.DefaultKafkaClientSupplier;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A test of small topologies that copy {@code in} to {@code out}, exactly once, on a real broker. */
abstract class StreamsTest {
    static final KafkaClientSupplier USUAL_CLIENTS = new DefaultKafkaClientSupplier();

    @TempDir
    Path directory;

    Cluster cluster;

    private final List<KafkaStreams> instances = new ArrayList<>();
    private final List<String> committed = new ArrayList<>();
    private KafkaProducer<String, String> producer;
    private KafkaConsumer<String, String> consumer;

    void createTopics(int partitions) {
        Awaitility.setDefaultTimeout(Duration.ofMinutes(1));
        cluster = TestKafka.newCluster();
        cluster.await(cluster.admin()
                .createTopics(List.of(
                        new NewTopic(topic("in"), partitions, (short) 1), new NewTopic(topic("out"), 1, (short) 1)))
                .all());
        Map<String, Object> config = Map.of(
                "bootstrap.servers",
                cluster.bootstrapServers(),
                "isolation.level",
                "read_committed",
                "auto.offset.reset",
                "earliest");
        producer = new KafkaProducer<>(config, new StringSerializer(), new StringSerializer());
        consumer = new KafkaConsumer<>(config, new StringDeserializer(), new StringDeserializer());
        consumer.assign(List.of(new TopicPartition(topic("out"), 0)));
    }

    /** The action gets each value before it is copied. */
    Topology topology(BiConsumer<ProcessorContext<String, String>, String> action) {
        ProcessorSupplier<String, String, String, String> copier = () -> new ContextualProcessor<>() {
            @Override
            public void process(Record<String, String> record) {
                action.accept(context(), record.value());
                context().forward(record);
            }
        };
        return new Topology()
                .addSource("in", new StringDeserializer(), new StringDeserializer(), topic("in"))
                .addProcessor("copy", copier, "in")
                .addSink("out", topic("out"), new StringSerializer(), new StringSerializer(), "copy");
    }

    KafkaStreams start(String name, Topology topology, KafkaClientSupplier clients, Map<String, Object> settings) {
        Properties config = new Properties();
        config.put("application.id", cluster.prefix());
        config.put("bootstrap.servers", cluster.bootstrapServers());
        config.put("processing.guarantee", "exactly_once_v2");
        config.put("heartbeat.interval.ms", 100);
        config.put("state.dir", directory.resolve(name).toString());
        config.putAll(settings);
        KafkaStreams streams = new KafkaStreams(topology, config, clients);
        instances.add(streams);
        streams.start();
        return streams;
    }

    void send(int partition, String value) {
        cluster.await(producer.send(new ProducerRecord<>(topic("in"), partition, value, value)));
    }

    /** All that has been committed to {@code out}, once this value is among it. */
    List<String> committedUpTo(String value) {
        await().pollInSameThread().until(() -> {
            consumer.poll(Duration.ofMillis(50)).forEach(record -> committed.add(record.value()));
            return committed.contains(value);
        });
        return committed;
    }

    static void stop(KafkaStreams streams) {
        streams.close(CloseOptions.groupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP)
                .withTimeout(Duration.ofSeconds(30)));
    }

    private String topic(String name) {
        return cluster.prefix() + "." + name;
    }

    @AfterEach
    void stopAll() {
        instances.forEach(StreamsTest::stop);
        producer.close();
        consumer.close();
        cluster.close();
    }
}
