package dev.shunter.client.database;

import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.Cluster;
import dev.shunter.schemas.Topic;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/**
 * What one partition of a topic held at some moment.
 *
 * @param topicId tells the topic from another of its name
 * @param end of what had been committed
 */
record TopicBounds(Topic topic, TopicPartition partition, Uuid topicId, long start, long end) {
    private static final List<Topic> PROJECTED =
            Stream.concat(Topic.EVENTS.stream(), Stream.of(Topic.JOBS)).toList();

    /** Of the topics that the database is made from: the partitions of one pool, or with null all. */
    static List<TopicBounds> ask(Cluster cluster, @Nullable String pool) {
        int count = cluster.probe().partitions();
        Map<TopicPartition, Topic> wanted = new LinkedHashMap<>();
        PROJECTED.forEach(topic -> (pool == null
                        ? IntStream.range(0, count)
                        : IntStream.of(Cluster.partitionOf(pool, count)))
                .forEach(number -> wanted.put(new TopicPartition(cluster.name(topic), number), topic)));
        Future<Map<String, TopicDescription>> described = cluster.admin()
                .describeTopics(PROJECTED.stream().map(cluster::name).toList())
                .allTopicNames();
        Future<Map<TopicPartition, ListOffsetsResultInfo>> first =
                offsets(cluster, wanted.keySet(), OffsetSpec.earliest());
        Future<Map<TopicPartition, ListOffsetsResultInfo>> last =
                offsets(cluster, wanted.keySet(), OffsetSpec.latest());
        Map<String, TopicDescription> topics = cluster.await(described);
        Map<TopicPartition, ListOffsetsResultInfo> starts = cluster.await(first);
        Map<TopicPartition, ListOffsetsResultInfo> ends = cluster.await(last);
        return wanted.entrySet().stream()
                .map(each -> new TopicBounds(
                        each.getValue(),
                        each.getKey(),
                        requireNonNull(topics.get(each.getKey().topic())).topicId(),
                        requireNonNull(starts.get(each.getKey())).offset(),
                        requireNonNull(ends.get(each.getKey())).offset()))
                .toList();
    }

    private static Future<Map<TopicPartition, ListOffsetsResultInfo>> offsets(
            Cluster cluster, Set<TopicPartition> partitions, OffsetSpec which) {
        return cluster.admin()
                .listOffsets(
                        partitions.stream().collect(Collectors.toMap(partition -> partition, unused -> which)),
                        new ListOffsetsOptions(IsolationLevel.READ_COMMITTED))
                .all();
    }

    /** The time of the partition's first record, or the present if it has none. */
    long firstTime(Cluster cluster) {
        long time = requireNonNull(cluster.await(offsets(cluster, Set.of(partition), OffsetSpec.forTimestamp(0)))
                        .get(partition))
                .timestamp();
        return time < 0 ? cluster.clock().millis() : time;
    }
}
