package dev.shunter.streams.topics;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.schemas.Topic;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.config.ConfigResource;
import org.jspecify.annotations.Nullable;

/** Looks for what keeps a router from routing on a cluster. Kafka's clients retry such faults in silence, for ever. */
public final class Diagnosis {
    /** The brokers make these at their first use, with the replication factor that their settings give. */
    private static final Map<String, String> INTERNAL_TOPICS = new TreeMap<>(Map.of(
            "__consumer_offsets", "offsets.topic.replication.factor",
            "__transaction_state", "transaction.state.log.replication.factor"));

    private final Cluster cluster;

    public Diagnosis(Cluster cluster) {
        this.cluster = cluster;
    }

    /** Null if it finds nothing. Throws {@link ClusterException} if no broker answers. */
    public @Nullable String fault() {
        Collection<Node> brokers =
                cluster.await(cluster.admin().describeCluster().nodes());
        Set<String> topics = topics();
        List<String> faults = new ArrayList<>();
        INTERNAL_TOPICS.forEach((topic, setting) -> {
            int replicas = topics.contains(topic) || brokers.isEmpty()
                    ? 0
                    : number(
                            new ConfigResource(
                                    ConfigResource.Type.BROKER,
                                    brokers.iterator().next().idString()),
                            setting);
            if (replicas > brokers.size()) {
                faults.add("Kafka cannot create " + topic + ", since " + setting + " is " + replicas
                        + " and the cluster has " + brokers.size()
                        + " broker(s): add brokers, or lower that setting on each and restart it");
            }
        });
        Stream.of(Topic.values())
                .filter(topic -> !topics.contains(cluster.name(topic)))
                .findFirst()
                .ifPresent(
                        topic -> faults.add("the topic " + cluster.name(topic) + " is gone, or may no longer be seen"));
        List<String> needed = topics.stream()
                .filter(topic -> INTERNAL_TOPICS.containsKey(topic)
                        || topic.startsWith(cluster.prefix() + ".")
                        || topic.startsWith(cluster.prefix() + "-"))
                .toList();
        new TreeMap<>(cluster.await(cluster.admin().describeTopics(needed).allTopicNames()))
                .values().stream()
                        .flatMap(topic -> Stream.ofNullable(unwritable(topic)))
                        .findFirst()
                        .ifPresent(faults::add);
        return faults.isEmpty() ? null : String.join("; ", faults);
    }

    public boolean seesInternalTopics() {
        return topics().containsAll(INTERNAL_TOPICS.keySet());
    }

    private Set<String> topics() {
        return cluster.await(cluster.admin()
                .listTopics(new ListTopicsOptions().listInternal(true))
                .names());
    }

    private @Nullable String unwritable(TopicDescription topic) {
        for (TopicPartitionInfo partition : topic.partitions()) {
            String name = "partition " + partition.partition() + " of " + topic.name();
            if (partition.leader() == null || partition.leader().isEmpty()) {
                return name + " has no leader: bring its brokers back";
            }
            int inSync = partition.isr().size();
            if (inSync < partition.replicas().size()
                    && inSync
                            < number(
                                    new ConfigResource(ConfigResource.Type.TOPIC, topic.name()),
                                    "min.insync.replicas")) {
                return name + " has " + inSync
                        + " replica(s) in sync, fewer than its min.insync.replicas: bring its brokers back";
            }
        }
        return null;
    }

    /** 0 if this client may not know. */
    private int number(ConfigResource resource, String setting) {
        try {
            Config config = cluster.await(
                            cluster.admin().describeConfigs(List.of(resource)).all())
                    .get(resource);
            ConfigEntry entry = config == null ? null : config.get(setting);
            return entry == null || entry.value() == null ? 0 : Integer.parseInt(entry.value());
        } catch (ClusterException e) {
            return 0;
        }
    }
}
