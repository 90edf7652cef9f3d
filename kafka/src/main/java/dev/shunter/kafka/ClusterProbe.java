package dev.shunter.kafka;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterException.Code;
import dev.shunter.host.HostLoad;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.DescribeMetadataQuorumOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.QuorumInfo;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.slf4j.LoggerFactory;

/** Finds out what a cluster has: a broker, its topics, a router. */
public final class ClusterProbe {

    private static final Duration COMMIT_WAIT = Duration.ofSeconds(1);

    private final Cluster cluster;
    private final AtomicBoolean warm = new AtomicBoolean();
    private final Set<Topic> writable = ConcurrentHashMap.newKeySet();
    private volatile int partitions;

    ClusterProbe(Cluster cluster) {
        this.cluster = cluster;
    }

    /** The number of partitions of each topic. Throws {@link ClusterException} if there is no broker, or no topics. */
    public int partitions() {
        if (partitions == 0) {
            try (Cursor cursor = new Cursor(cluster)) {
                return cursor.partitions();
            }
        }
        return partitions;
    }

    /** The number of partitions of each topic, asked through a consumer that the caller has anyway. */
    int partitions(KafkaConsumer<?, ?> consumer) {
        try {
            // Every role may describe the rejections, and a router that is starting creates them in a moment.
            if (partitions == 0
                    && !poll(() ->
                            (partitions = consumer.partitionsFor(cluster.name(Topic.REJECTIONS), Cluster.PATIENCE)
                                            .size())
                                    > 0)) {
                throw noRouter();
            }
            return partitions;
        } catch (KafkaException e) {
            throw cluster.failure(e);
        }
    }

    /** Has the first {@link #hasRouter} come sooner, by setting up its client on another thread meanwhile. */
    public void warmUp() {
        if (!warm.getAndSet(true)) {
            Thread thread = new Thread(new FutureTask<>(this::hasRouter), "find-router");
            thread.setDaemon(true);
            thread.start();
        }
    }

    /** Whether a router is in the consumer group. Empty if this client is not allowed to know. */
    public Optional<Boolean> hasRouter() {
        try {
            return Optional.of(
                    !cluster
                            .await(cluster.admin()
                                    .describeClassicGroups(List.of(cluster.prefix()))
                                    .all())
                            .values()
                            .stream()
                            .allMatch(group -> group.members().isEmpty()));
        } catch (ClusterException e) {
            if (e.getCause() instanceof GroupIdNotFoundException) {
                return Optional.of(false);
            }
            if (e.getCause() instanceof GroupAuthorizationException) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** Throws {@link ClusterException} if the topic is missing or may not be seen. */
    public void requireTopic(Topic topic) {
        rightsOn(topic);
    }

    /** Throws {@link ClusterException} if the topic is missing, or this client may not write to it. A yes is remembered. */
    public void requireWritable(Topic topic) {
        if (!writable.contains(topic)) {
            Set<AclOperation> allowed = rightsOn(topic);
            // It was allowed to describe the topic, so a service that lists nothing does not tell.
            if (!allowed.isEmpty() && !allowed.contains(AclOperation.WRITE)) {
                throw new ClusterException(
                        Code.DENIED, "the topic " + cluster.name(topic) + " may not be written; check the ACLs");
            }
            writable.add(topic);
        }
    }

    private Set<AclOperation> rightsOn(Topic topic) {
        try {
            String name = cluster.name(topic);
            TopicDescription found = cluster.await(requireNonNull(cluster.admin()
                    .describeTopics(List.of(name), new DescribeTopicsOptions().includeAuthorizedOperations(true))
                    .topicNameValues()
                    .get(name)));
            return requireNonNullElse(found.authorizedOperations(), Set.of());
        } catch (ClusterException e) {
            if (e.getCause() instanceof UnknownTopicOrPartitionException) {
                throw new ClusterException(
                        Code.UNSUPPORTED,
                        "there is no topic " + cluster.name(topic) + "; start a router that may create it");
            }
            if (e.getCause() instanceof TopicAuthorizationException) {
                throw new ClusterException(
                        Code.DENIED, "the topic " + cluster.name(topic) + " may not be used; check the ACLs");
            }
            throw e;
        }
    }

    /** Throws {@link ClusterException} if no broker answers. A poll never fails for want of one, so readers ask this. */
    public void requireBroker() {
        cluster.await(cluster.admin().describeCluster().clusterId());
    }

    /**
     * Waits a second at most for the transactions that are open on these partitions. A commit shows on one topic a moment before the
     * next, so only then does a reader find all that goes with an event which anyone has seen.
     */
    public void awaitCommits(List<TopicPartition> partitions) {
        Map<TopicPartition, Long> open = ends(partitions, IsolationLevel.READ_UNCOMMITTED);
        long deadline = System.nanoTime() + COMMIT_WAIT.toNanos();
        while (!open.isEmpty() && System.nanoTime() - deadline < 0) {
            Map<TopicPartition, Long> committed = ends(open.keySet(), IsolationLevel.READ_COMMITTED);
            open.entrySet().removeIf(end -> committed.getOrDefault(end.getKey(), Long.MAX_VALUE) >= end.getValue());
            if (!open.isEmpty()) {
                LockSupport.parkNanos(2_000_000);
            }
        }
    }

    /** It leaves out those that cannot be asked, whose readers will find out why. */
    private Map<TopicPartition, Long> ends(Collection<TopicPartition> partitions, IsolationLevel level) {
        ListOffsetsResult found = cluster.admin()
                .listOffsets(
                        partitions.stream()
                                .collect(Collectors.toMap(partition -> partition, unused -> OffsetSpec.latest())),
                        new ListOffsetsOptions(level).timeoutMs((int) COMMIT_WAIT.toMillis()));
        Map<TopicPartition, Long> ends = new HashMap<>();
        for (TopicPartition partition : partitions) {
            try {
                ends.put(
                        partition,
                        cluster.await(found.partitionResult(partition)).offset());
            } catch (ClusterException e) {
                LoggerFactory.getLogger(ClusterProbe.class).debug("Cannot find the end of {}", partition, e);
            }
        }
        return ends;
    }

    /** Throws {@link ClusterException} if it is known that no router runs, and none turns up soon. */
    public void requireRouter() {
        if (!poll(() -> hasRouter().orElse(true))) {
            throw noRouter();
        }
    }

    /** Sets the cluster's clock by the controller's. Returns false if this client may not ask, or the cluster cannot say. */
    public boolean readClock() {
        try {
            QuorumInfo quorum = cluster.await(cluster.admin()
                    .describeMetadataQuorum(new DescribeMetadataQuorumOptions().timeoutMs(2000))
                    .quorumInfo());
            // The leader has always just fetched from itself.
            OptionalLong now = quorum.voters().stream()
                    .filter(voter -> voter.replicaId() == quorum.leaderId())
                    .flatMapToLong(leader -> leader.lastFetchTimestamp().stream())
                    .findFirst();
            now.ifPresent(cluster.clock()::observe);
            return now.isPresent();
        } catch (ClusterException e) {
            return false;
        }
    }

    /** Asks until the answer is yes or {@link Cluster#PATIENCE} runs out. */
    public static boolean poll(BooleanSupplier condition) {
        return poll(Cluster.PATIENCE, condition);
    }

    public static boolean poll(Duration patience, BooleanSupplier condition) {
        long deadline = System.nanoTime() + patience.toNanos();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - deadline > 0) {
                return false;
            }
            try {
                Thread.sleep(50);
            } catch (InterruptedException e) {
                throw new InterruptException(e);
            }
        }
        return true;
    }

    private ClusterException noRouter() {
        String overload = HostLoad.overload();
        return ClusterException.absence("no router is running for the topics '" + cluster.prefix() + ".*' at "
                + cluster.bootstrapServers() + "; start one with 'shunter serve', or check --topic-prefix"
                + (overload == null ? "" : ". But " + overload + ", so one may only have dropped out for a moment"));
    }
}
