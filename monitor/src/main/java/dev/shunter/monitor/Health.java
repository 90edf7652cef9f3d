package dev.shunter.monitor;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Topic;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whether the broker, the router and this monitor are all right. A probe keeps it up, so asking never blocks. */
final class Health {
    private static final Logger LOG = LoggerFactory.getLogger(Health.class);

    private final Cluster cluster;

    private volatile @Nullable LocalRouter router;
    private volatile @Nullable String brokerProblem;
    private volatile @Nullable String readingProblem;
    private volatile @Nullable String estimatesProblem;
    private volatile @Nullable String historyProblem;
    private volatile boolean routerInGroup = true;
    private volatile boolean caughtUp;
    private volatile boolean dead;
    private volatile @Nullable DiskSpace disk;
    private volatile Map<Topic, Long> lag = Map.of();

    Health(Cluster cluster) {
        this.cluster = cluster;
    }

    void follow(LocalRouter local) {
        router = local;
    }

    void caughtUp() {
        caughtUp = true;
    }

    void reading(@Nullable String problem) {
        readingProblem = problem;
    }

    void keepingHistory(@Nullable String problem) {
        if (problem != null && !problem.equals(historyProblem)) {
            LOG.warn("The history of jobs is not being kept: {}", Text.printable(problem));
        }
        historyProblem = problem;
    }

    /** It is no problem of the whole, which works without them. */
    void readingEstimates(@Nullable String problem) {
        estimatesProblem = problem;
    }

    @Nullable
    String estimatesProblem() {
        return estimatesProblem;
    }

    /** An executor would swallow this, and the figures would freeze with no sign. */
    void died(Throwable cause) {
        dead = true;
        LOG.error("The monitor has stopped reading: {}", Text.printable(cause.toString()));
    }

    void probe() {
        try {
            measureDisk();
            routerInGroup = cluster.probe().hasRouter().orElse(true);
            brokerProblem = null;
            lag = measureLag();
        } catch (ClusterException e) {
            lag = Map.of();
            // Before the topics exist, or without the right to describe the inputs, only the lag is unknown.
            if (!(e.getCause() instanceof UnknownTopicOrPartitionException
                    || e.getCause() instanceof AuthorizationException)) {
                brokerProblem = e.getMessage();
            }
        } catch (InterruptException e) {
            Thread.currentThread().interrupt();
        } catch (RuntimeException | Error e) {
            died(e);
        }
    }

    private void measureDisk() {
        LocalRouter local = router;
        DiskSpace before = disk;
        DiskSpace now = local == null ? null : local.disk();
        disk = now;
        if (now != null && now.isLow() != (before != null && before.isLow())) {
            LOG.warn(
                    "Note that {}", requireNonNullElse(now.warning(), "the disk of the data directory has room again"));
        }
    }

    /** Null without a router in this process. */
    @Nullable
    DiskSpace disk() {
        return disk;
    }

    /** What is about to go wrong. */
    List<String> warnings() {
        return Stream.ofNullable(disk)
                .flatMap(space -> Stream.ofNullable(space.warning()))
                .toList();
    }

    /** The input records that no router has committed yet, by topic. Empty if that is not known. */
    Map<Topic, Long> lag() {
        return lag;
    }

    boolean hasBroker() {
        return brokerProblem == null;
    }

    boolean hasRouter() {
        LocalRouter local = router;
        return hasBroker() && (routerInGroup || (local != null && local.isReady()));
    }

    /** What will not pass by itself, or null. */
    @Nullable
    String failure() {
        LocalRouter local = router;
        String failure = local == null ? null : local.failure();
        return failure == null && dead ? "the monitor has stopped reading" : failure;
    }

    /** Why jobs are not being routed, or the figures not to be trusted, or null. */
    @Nullable
    String problem() {
        LocalRouter local = router;
        String known = Stream.of(
                        failure(),
                        brokerProblem,
                        readingProblem,
                        historyProblem,
                        local == null ? null : local.problem())
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        if (known != null) {
            return known;
        }

        if (!hasRouter()) {
            return "no router is running";
        }
        return caughtUp ? null : "the monitor is catching up";
    }

    private Map<Topic, Long> measureLag() {

        Admin admin = cluster.admin();
        List<TopicPartition> partitions = cluster
                .await(admin.describeTopics(
                                Topic.INPUTS.stream().map(cluster::name).toList())
                        .allTopicNames())
                .values()
                .stream()
                .flatMap(topic -> topic.partitions().stream()
                        .map(partition -> new TopicPartition(topic.name(), partition.partition())))
                .toList();
        Map<TopicPartition, OffsetAndMetadata> done =
                cluster.await(admin.listConsumerGroupOffsets(cluster.prefix()).partitionsToOffsetAndMetadata());
        Map<Topic, Long> behind = new EnumMap<>(Topic.class);
        cluster.await(admin.listOffsets(partitions.stream()
                                .collect(Collectors.toMap(partition -> partition, unused -> OffsetSpec.latest())))
                        .all())
                .forEach((partition, end) -> {
                    OffsetAndMetadata at = done.get(partition);
                    Topic topic =
                            partition.topic().equals(cluster.name(Topic.ARRIVALS)) ? Topic.ARRIVALS : Topic.REPORTS;
                    behind.merge(topic, Math.max(0, end.offset() - (at == null ? 0 : at.offset())), Long::sum);
                });
        return behind;
    }
}
