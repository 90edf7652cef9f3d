package dev.shunter.client.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.ShunterException.Code;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.TopicReader;
import dev.shunter.records.EarlierStatuses;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.Topic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** A live pool whose router writes the jobs topic. It knows where the pool's jobs are, and how to read their records. */
public final class ListedPool {
    private final Cluster cluster;
    private final PoolReport report;
    private final long listedFrom;
    private final String keyPrefix;

    /** Throws {@link ClusterException}, which says why, if the pool's jobs are not listed. */
    public ListedPool(Cluster cluster, PoolReport report) {
        this.cluster = cluster;
        this.report = report;
        this.keyPrefix = name() + '\0';
        if (report.status().getSettings().getMode() != Mode.LIVE) {
            throw new ClusterException(
                    Code.REFUSED,
                    "'" + name() + "' is a replay pool, whose jobs are not listed; 'shunter watch' shows its events");
        }
        Long from = report.listedFrom();
        if (from == null && report.status().getPhase() != Phase.CLOSED) {
            throw ClusterException.absence("no router of this release has listed the jobs of '" + name()
                    + "' yet; start one with 'shunter serve'");
        }
        this.listedFrom = from == null || report.status().getPhase() == Phase.CLOSED ? Long.MAX_VALUE : from;
    }

    /** Throws {@link ClusterException} also if there is no such pool. */
    public static ListedPool named(Cluster cluster, String pool) {
        return new ListedPool(cluster, PoolStatuses.of(cluster, pool));
    }

    public Cluster cluster() {
        return cluster;
    }

    public String name() {
        return report.status().getPool();
    }

    public PoolReport report() {
        return report;
    }

    TopicPartition partition(Topic topic) {
        return new TopicPartition(
                cluster.name(topic), Cluster.partitionOf(name(), cluster.probe().partitions()));
    }

    /** The job that a record of the jobs or the logs topic is about, or null if it is another pool's. */
    @Nullable
    public String jobOf(ConsumerRecord<byte[], byte[]> record) {
        String key = record.key() == null ? "" : new String(record.key(), UTF_8);
        return key.startsWith(keyPrefix) ? key.substring(keyPrefix.length()) : null;
    }

    /** Of a record of the jobs topic. Null for a tombstone, and for a record that is void or of a later release. */
    @Nullable
    ListedJob current(ConsumerRecord<byte[], byte[]> record) {
        ListedJob job = TopicReader.decode(Topic.JOBS, record.value()) instanceof JobStatus status
                ? ListedJob.read(status, record)
                : null;
        return job == null || (!job.hasEnded() && job.sequence() < listedFrom) ? null : job;
    }

    /** Of a record of the completions topic. Null if it is another pool's. */
    @Nullable
    ListedJob ended(ConsumerRecord<byte[], byte[]> record) {
        if (record.key() == null || !new String(record.key(), UTF_8).equals(name())) {
            return null;
        }
        if (TopicReader.header(record, Codec.JOB_HEADER, Topic.JOBS) instanceof JobStatus status) {
            return ListedJob.read(status, record);
        }
        return TopicReader.decode(Topic.COMPLETIONS, record.value()) instanceof Completion end
                ? ListedJob.read(EarlierStatuses.statusOf(end, record.timestamp()), record)
                : null;
    }
}
