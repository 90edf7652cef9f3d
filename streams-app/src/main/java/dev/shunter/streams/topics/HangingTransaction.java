package dev.shunter.streams.topics;

import dev.shunter.api.ShunterException;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AbortTransactionSpec;
import org.apache.kafka.clients.admin.DescribeProducersResult;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.ProducerState;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * A transaction that is still open on a partition, though its coordinator has ended it. The partition has lost the marker of that
 * end, so readers of committed records wait at its first offset for ever.
 */
public record HangingTransaction(TopicPartition partition, ProducerState producer) {

    private static final String OFFSETS = "__consumer_offsets";

    private static final Set<TransactionState> ENDED =
            Set.of(TransactionState.EMPTY, TransactionState.COMPLETE_COMMIT, TransactionState.COMPLETE_ABORT);

    /** A broker allows no transaction to take longer, unless it is told to. */
    private static final Duration LONGEST = Duration.ofMinutes(15);

    /** On those of Shunter's topics that this client may read. Throws {@link ClusterException}. */
    public static List<HangingTransaction> find(Cluster cluster) {
        List<HangingTransaction> suspects = openOn(cluster, partitionsOf(cluster));
        if (suspects.isEmpty()) {
            return suspects;
        }
        Map<Long, TransactionState> states = new HashMap<>();
        for (TransactionListing listed :
                cluster.await(cluster.admin().listTransactions().all())) {
            states.put(listed.producerId(), listed.state());
        }
        suspects.removeIf(open -> open.mayBeUnderWay(states.get(open.producer.producerId()), cluster));
        // One that was under way at the first look may have ended just before its coordinator was asked.
        List<HangingTransaction> stillOpen = openOn(
                cluster,
                suspects.stream().map(HangingTransaction::partition).distinct().toList());
        suspects.removeIf(open -> stillOpen.stream()
                .noneMatch(again -> again.partition.equals(open.partition) && again.start() == open.start()));
        return suspects;
    }

    /** Other people's programs write inputs too, in transactions that this client may not list. */
    private boolean mayBeUnderWay(@Nullable TransactionState state, Cluster cluster) {
        if (state != null) {
            return !ENDED.contains(state);
        }
        boolean othersWrite = Stream.concat(
                                Stream.of(Topic.ARRIVALS, Topic.REPORTS, Topic.ENVIRONMENTS),
                                Topic.PAST_THE_ROUTER.stream())
                        .anyMatch(topic -> cluster.name(topic).equals(partition.topic()))
                || partition.topic().equals(OFFSETS);
        return othersWrite && cluster.clock().instant().toEpochMilli() - producer.lastTimestamp() < LONGEST.toMillis();
    }

    private static List<TopicPartition> partitionsOf(Cluster cluster) {
        List<String> names =
                cluster
                        .await(cluster.admin()
                                .listTopics(new ListTopicsOptions().listInternal(true))
                                .names())
                        .stream()
                        .filter(name -> name.equals(OFFSETS)
                                || name.matches(
                                        Pattern.quote(cluster.prefix()) + "(\\.[a-z]+|-(pools|finished)-changelog)"))
                        .toList();
        List<TopicPartition> partitions = new ArrayList<>();
        cluster.await(cluster.admin().describeTopics(names).allTopicNames())
                .forEach((name, topic) ->
                        topic.partitions().forEach(each -> partitions.add(new TopicPartition(name, each.partition()))));
        return partitions;
    }

    private static List<HangingTransaction> openOn(Cluster cluster, List<TopicPartition> partitions) {
        List<HangingTransaction> open = new ArrayList<>();
        DescribeProducersResult result = cluster.admin().describeProducers(partitions);
        for (TopicPartition partition : partitions) {
            try {
                cluster.await(result.partitionResult(partition)).activeProducers().stream()
                        .filter(producer ->
                                producer.currentTransactionStartOffset().isPresent())
                        .forEach(producer -> open.add(new HangingTransaction(partition, producer)));
            } catch (ClusterException e) {
                if (e.code() != ShunterException.Code.DENIED) {
                    throw e;
                }
            }
        }
        return open;
    }

    private long start() {
        return producer.currentTransactionStartOffset().orElseThrow();
    }

    public String describe() {
        return "partition " + partition.partition() + " of " + partition.topic()
                + " has lost the marker that ends its transaction at offset " + start();
    }

    /** The cause, and the command with which a cluster's administrator removes it. */
    public String advice() {
        return describe() + ", so nothing after that can be read: end it with kafka-transactions.sh abort --topic "
                + partition.topic() + " --partition " + partition.partition() + " --start-offset " + start();
    }

    public AbortTransactionSpec toAbort() {
        return new AbortTransactionSpec(
                partition,
                producer.producerId(),
                (short) producer.producerEpoch(),
                producer.coordinatorEpoch().orElse(0));
    }
}
