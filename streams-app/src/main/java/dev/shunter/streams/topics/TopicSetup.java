package dev.shunter.streams.topics;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.ClusterProbe;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.RouterSettings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the topics of the {@link TopicPlan} that are missing, and checks those that exist. */
public final class TopicSetup {
    private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);
    private static final int DEFAULT_PARTITIONS = 8;
    static final int SAFE_REPLICATION = 3;

    private final Cluster cluster;
    private final RouterSettings settings;
    private final TopicPlan plan;
    private final TopicMaker maker;

    /** Of each topic that has been checked, by name. */
    private final Map<String, Integer> largestRecords = new HashMap<>();

    private TopicSetup(Cluster cluster, RouterSettings settings) {
        this.cluster = cluster;
        this.settings = settings;
        this.plan = new TopicPlan(cluster.prefix(), settings, cluster.settings().all());
        this.maker = new TopicMaker(cluster);
    }

    /** Returns once every partition has a leader. Throws {@link ClusterException} at a mismatch. */
    public static TopicLayout ensure(Cluster cluster, RouterSettings settings) {
        return new TopicSetup(cluster, settings).ensureAll();
    }

    private TopicLayout ensureAll() {
        Set<String> names = plan.names().keySet();
        Map<String, TopicDescription> found = describe(names);
        if (!found.isEmpty()) {
            check(found);
        }
        if (found.size() < names.size()) {
            create(names, found);
            // Another router may have been creating them too, with other settings.
            if (!ClusterProbe.poll(Cluster.LONG_PATIENCE, () -> describe(names).size() == names.size())) {
                throw new ClusterException("the topics were created, but the broker does not list them yet");
            }
            found = describe(names);
            check(found);
        }
        int replicas = found.values().stream()
                .mapToInt(topic -> topic.partitions().get(0).replicas().size())
                .min()
                .orElseThrow();
        if (replicas < SAFE_REPLICATION && settings.topics().replicationFactor() == null && brokers() > 1) {
            LOG.warn(
                    "Some topics have only {} replica(s), so the loss of a broker can lose jobs; {} are safe",
                    replicas,
                    SAFE_REPLICATION);
        }
        int partitions = partitionsOf(found);
        // Only a partition's leader answers for its offsets. Producing before it is ready draws sequence errors.
        Map<TopicPartition, OffsetSpec> all = new HashMap<>();
        names.forEach(name ->
                IntStream.range(0, partitions).forEach(i -> all.put(new TopicPartition(name, i), OffsetSpec.latest())));
        cluster.await(cluster.admin()
                .listOffsets(all, new ListOffsetsOptions().timeoutMs(60_000))
                .all());
        Map<Topic, Integer> largest = new EnumMap<>(Topic.class);
        Stream.of(Topic.values())
                .forEach(topic -> largest.put(topic, requireNonNull(largestRecords.get(cluster.name(topic)))));
        // A record that the router may not write would stop it for good, so it must not start without these rights.
        Stream.of(Topic.ESTIMATES, Topic.JOBS, Topic.ENVIRONMENTS).forEach(cluster.probe()::requireWritable);
        maker.report();
        return new TopicLayout(partitions, largest);
    }

    private Map<String, TopicDescription> describe(Set<String> names) {
        Map<String, TopicDescription> found = new TreeMap<>();
        cluster.admin()
                .describeTopics(names)
                .topicNameValues()
                .forEach((name, description) -> unless(
                        UnknownTopicOrPartitionException.class, () -> found.put(name, cluster.await(description))));
        return found;
    }

    private void create(Set<String> names, Map<String, TopicDescription> found) {
        int replicas = requireNonNullElse(settings.topics().replicationFactor(), Math.min(SAFE_REPLICATION, brokers()));
        Map<String, TopicConfig> missing = new TreeMap<>();
        names.stream()
                .filter(name -> !found.containsKey(name))
                .forEach(name -> missing.put(name, plan.config(name, replicas)));
        maker.create(missing, partitionsOf(found), replicas);
    }

    private void check(Map<String, TopicDescription> found) {
        List<String> faults = new ArrayList<>();
        int partitions = partitionsOf(found);
        List<ConfigResource> resources = found.keySet().stream()
                .map(name -> new ConfigResource(ConfigResource.Type.TOPIC, name))
                .toList();
        Map<ConfigResource, KafkaFuture<Config>> configs =
                cluster.admin().describeConfigs(resources).values();
        for (ConfigResource topic : resources) {
            TopicDescription description = requireNonNull(found.get(topic.name()));
            if (description.partitions().size() != partitions) {
                faults.add(topic.name() + " has " + description.partitions().size() + " partitions, and needs "
                        + partitions + (settings.topics().partitions() != null ? " as asked" : " like the others"));
            }
            Integer replicas = settings.topics().replicationFactor();
            if (replicas != null && description.partitions().get(0).replicas().size() != replicas) {
                LOG.warn(
                        "{} keeps its replication factor of {}: the one given is for new topics",
                        topic.name(),
                        description.partitions().get(0).replicas().size());
            }
            Config config = configOf(requireNonNull(configs.get(topic)));
            faults.addAll(plan.faults(topic.name(), config));
            largestRecords.put(topic.name(), TopicPlan.largestRecord(config));
            Stream.ofNullable(plan.longerRetention(topic.name(), config))
                    .forEach(retention -> change(topic, retention));
        }
        if (!faults.isEmpty()) {
            throw new ClusterException("the existing topics do not fit: " + String.join("; ", faults));
        }
    }

    private void change(ConfigResource topic, ConfigEntry setting) {
        try {
            cluster.await(cluster.admin()
                    .incrementalAlterConfigs(
                            Map.of(topic, List.of(new AlterConfigOp(setting, AlterConfigOp.OpType.SET))))
                    .all());
            LOG.warn("{} now has {}={}", topic.name(), setting.name(), setting.value());
        } catch (ClusterException e) {
            if (e.getCause() instanceof RetriableException) {
                throw e;
            }
            LOG.warn("{} keeps its {}: {}", topic.name(), setting.name(), e.getMessage());
        }
    }

    /** A broker that is a moment behind may not know of a topic that was just made. The least is then assumed of it. */
    private Config configOf(KafkaFuture<Config> answer) {
        AtomicReference<Config> config = new AtomicReference<>(new Config(List.of()));
        unless(UnknownTopicOrPartitionException.class, () -> config.set(cluster.await(answer)));
        return requireNonNull(config.get());
    }

    /** As asked, or else what most of the existing topics have. */
    private int partitionsOf(Map<String, TopicDescription> found) {
        List<Integer> counts =
                found.values().stream().map(topic -> topic.partitions().size()).toList();
        return requireNonNullElse(
                settings.topics().partitions(),
                counts.stream()
                        .max(Comparator.comparingInt(count -> Collections.frequency(counts, count)))
                        .orElse(DEFAULT_PARTITIONS));
    }

    /** Those that are up. */
    private int brokers() {
        return cluster.await(cluster.admin().describeCluster().nodes()).size();
    }

    private static void unless(Class<? extends KafkaException> harmless, Runnable call) {
        try {
            call.run();
        } catch (ClusterException e) {
            if (!harmless.isInstance(e.getCause())) {
                throw e;
            }
        }
    }
}
