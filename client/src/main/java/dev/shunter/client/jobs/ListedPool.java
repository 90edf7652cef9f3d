package dev.shunter.client.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.jobs.JobState;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.TopicReader;
import dev.shunter.records.ListedJob;
import dev.shunter.records.OlderRecords;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobResources;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.StopDetails;
import dev.shunter.schemas.Topic;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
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
            throw new ClusterException(
                    Code.UNSUPPORTED, "this needs a router that can write the topic " + cluster.name(Topic.JOBS));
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
                ? listed(status, record)
                : null;
        return job == null || (!job.hasEnded() && job.sequence() < listedFrom) ? null : job;
    }

    /** Of a record of the completions topic. Null if it is another pool's. */
    @Nullable
    ListedJob ended(ConsumerRecord<byte[], byte[]> record) {
        if (record.key() == null || !new String(record.key(), UTF_8).equals(name())) {
            return null;
        }
        if (header(record, Codec.JOB_HEADER, Topic.JOBS) instanceof JobStatus status) {
            return listed(status, record);
        }
        return TopicReader.decode(Topic.COMPLETIONS, record.value()) instanceof Completion end
                ? listed(OlderRecords.statusOf(end, record.timestamp()), record)
                : null;
    }

    private static @Nullable ListedJob listed(JobStatus status, ConsumerRecord<byte[], byte[]> record) {
        SpecificRecordBase whole = header(record, Codec.REQUEST_HEADER, Topic.ARRIVALS);
        SpecificRecordBase request = whole != null ? whole : status.getRequest();
        return JobState.labelled(status.getState()) == null
                ? null
                : new ListedJob(
                        status,
                        OlderRecords.submission(request),
                        status.getEndedAt() != null
                                        && TopicReader.details(record, Codec.RESOURCES_HEADER)
                                                instanceof JobResources more
                                ? more.getUsage()
                                : null,
                        TopicReader.details(record, Codec.STOP_HEADER) instanceof StopDetails stop ? stop : null);
    }

    private static @Nullable SpecificRecordBase header(
            ConsumerRecord<byte[], byte[]> record, String name, Topic encodedAs) {
        Header header = record.headers().lastHeader(name);
        return header == null ? null : TopicReader.decode(encodedAs, header.value());
    }
}
