package dev.shunter.streams;

import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import dev.shunter.schemas.Topic;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TopicExistsException;

/** Creates the topics that are missing. */
final class TopicSetup {
    /** A status lists every machine of its pool. */
    static final int MAX_STATUS_BYTES = 16 << 20;

    private TopicSetup() {}

    /** Returns the number of partitions, once every one has a leader. */
    static int ensure(Cluster cluster, RouterSettings settings) {
        List<NewTopic> topics = Stream.of(Topic.values())
                .map(topic -> new NewTopic(cluster.name(topic), Optional.of(settings.partitions()), Optional.empty())
                        .configs(
                                topic == Topic.STATUS
                                        ? Map.of(
                                                "cleanup.policy",
                                                "compact",
                                                "segment.ms",
                                                "600000",
                                                "segment.bytes",
                                                "" + 2 * MAX_STATUS_BYTES,
                                                "max.message.bytes",
                                                "" + MAX_STATUS_BYTES)
                                        : Map.of()))
                .toList();
        for (KafkaFuture<Void> creation :
                cluster.admin().createTopics(topics).values().values()) {
            try {
                cluster.await(creation);
            } catch (ClusterException e) {
                if (!(e.getCause() instanceof TopicExistsException)) {
                    throw e;
                }
            }
        }
        int partitions = cluster.partitions();
        // Only a partition's leader answers for its offsets. Producing before it is ready draws sequence errors.
        Map<TopicPartition, OffsetSpec> all = new HashMap<>();
        topics.forEach(topic -> IntStream.range(0, partitions)
                .forEach(i -> all.put(new TopicPartition(topic.name(), i), OffsetSpec.latest())));
        cluster.await(cluster.admin().listOffsets(all).all());
        return partitions;
    }
}
