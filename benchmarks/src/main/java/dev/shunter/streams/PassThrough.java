package dev.shunter.streams;

import dev.shunter.kafka.Cluster;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.topics.TopicSetup;
import dev.shunter.streams.workarounds.RouterClients;
import java.util.Arrays;
import java.util.Map;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.NullMarked;

/**
 * The speed limit: a topology that reads one record and writes three, with no store. It is in the router's package so that
 * it has the very same settings and clients.
 */
@NullMarked
public final class PassThrough {
    private PassThrough() {}

    /** Each output begins with as much of the input as fits. An empty input goes to the rejections, as in the router. */
    public static KafkaStreams of(Cluster cluster, RouterSettings settings, Map<Topic, Integer> sizes) {
        TopicSetup.ensure(cluster, settings);
        Topology topology = new Topology()
                .addSource(
                        "in",
                        new ByteArrayDeserializer(),
                        new ByteArrayDeserializer(),
                        cluster.name(Topic.ARRIVALS),
                        cluster.name(Topic.REPORTS))
                .addProcessor("pass", () -> new Copier(sizes), "in");
        Topic.EVENTS.forEach(topic -> topology.addSink(
                topic.name(), cluster.name(topic), new ByteArraySerializer(), new ByteArraySerializer(), "pass"));
        return new KafkaStreams(topology, StreamsSettings.of(cluster, settings), new RouterClients());
    }

    private static final class Copier extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
        private final Map<Topic, Integer> sizes;

        Copier(Map<Topic, Integer> sizes) {
            this.sizes = sizes;
        }

        @Override
        public void process(Record<byte[], byte[]> record) {
            if (record.value().length == 0) {
                context().forward(record, Topic.REJECTIONS.name());
            } else {
                sizes.forEach((topic, size) ->
                        context().forward(record.withValue(Arrays.copyOf(record.value(), size)), topic.name()));
            }
        }
    }
}
