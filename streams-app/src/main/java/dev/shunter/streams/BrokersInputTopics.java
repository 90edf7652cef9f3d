package dev.shunter.streams;

import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.Cluster;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.hosting.InputTopics;
import dev.shunter.streams.workarounds.LeaderEpochs;
import dev.shunter.streams.workarounds.RouterClients;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsSpec;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;

/** Asks the brokers, with no more rights than a router has anyway. */
record BrokersInputTopics(Cluster cluster, RouterClients clients) implements InputTopics {
    @Override
    public State describe(Topic topic, int partition) {
        TopicPartition place = new TopicPartition(cluster.name(topic), partition);

        Future<Map<TopicPartition, OffsetAndMetadata>> committed = cluster.admin()
                .listConsumerGroupOffsets(
                        Map.of(cluster.prefix(), new ListConsumerGroupOffsetsSpec().topicPartitions(List.of(place))))
                .partitionsToOffsetAndMetadata();
        long earliest = find(topic, partition, OffsetSpec.earliest()).offset();
        OffsetAndMetadata offset = cluster.await(committed).get(place);
        return new State(
                idOf(topic),
                earliest,
                find(topic, partition, OffsetSpec.latest()).offset(),
                offset == null
                        ? null
                        : new Place(offset.offset(), offset.leaderEpoch().orElse(LeaderEpochs.UNKNOWN)));
    }

    @Override
    public Uuid idOf(Topic topic) {
        String name = cluster.name(topic);
        return requireNonNull(cluster.await(
                                cluster.admin().describeTopics(List.of(name)).allTopicNames())
                        .get(name))
                .topicId();
    }

    @Override
    public long firstAfterLastOutput(Topic topic, int partition) {
        long last = Stream.concat(Topic.EVENTS.stream(), Stream.of(Topic.STATUS))
                .mapToLong(output ->
                        find(output, partition, OffsetSpec.maxTimestamp()).timestamp())
                .max()
                .orElseThrow();
        long first = find(topic, partition, OffsetSpec.forTimestamp(Math.max(0, last + 1)))
                .offset();
        return first >= 0 ? first : find(topic, partition, OffsetSpec.latest()).offset();
    }

    @Override
    public void seek(Topic topic, int partition, Place place) {
        clients.seek(new TopicPartition(cluster.name(topic), partition), place.next(), place.epoch());
    }

    /** Both topics'. */
    static Set<Uuid> ids(Cluster cluster) {
        return cluster
                .await(cluster.admin()
                        .describeTopics(Topic.INPUTS.stream().map(cluster::name).toList())
                        .allTopicNames())
                .values()
                .stream()
                .map(TopicDescription::topicId)
                .collect(Collectors.toSet());
    }

    private ListOffsetsResult.ListOffsetsResultInfo find(Topic topic, int partition, OffsetSpec which) {
        TopicPartition place = new TopicPartition(cluster.name(topic), partition);
        return cluster.await(cluster.admin().listOffsets(Map.of(place, which)).partitionResult(place));
    }
}
