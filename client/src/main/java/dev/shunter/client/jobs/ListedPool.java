package dev.shunter.client.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.Listener;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.client.database.Database;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.records.ListedJob;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** A live pool whose router lists its jobs, and the way to ask the database about them. */
public final class ListedPool {
    private final Database database;
    private final PoolReport report;
    private final long listedFrom;
    private final String keyPrefix;

    /** Throws {@link ClusterException}, which says why, if the pool's jobs are not listed. */
    public ListedPool(Database database, PoolReport report) {
        this.database = database;
        this.report = report;
        this.keyPrefix = name() + '\0';
        if (!report.isLive()) {
            throw new ClusterException(
                    Code.REFUSED,
                    "'" + name() + "' is a replay pool, whose jobs are not listed; 'shunter watch' shows its events");
        }
        Long from = report.listedFrom();
        if (from == null && report.isLiveAndOpen()) {
            throw ClusterException.absence("no router of this release has listed the jobs of '" + name()
                    + "' yet; start one with 'shunter serve'");
        }
        this.listedFrom = from == null || !report.isLiveAndOpen() ? Long.MAX_VALUE : from;
    }

    /** Throws {@link ClusterException} also if there is no such pool. */
    public static ListedPool named(Database database, String pool) {
        return new ListedPool(database, database.status(pool));
    }

    public Database database() {
        return database;
    }

    public Cluster cluster() {
        return database.cluster();
    }

    public String name() {
        return report.status().getPool();
    }

    public PoolReport report() {
        return report;
    }

    /** The sequence number below which the records of its unfinished jobs are void. */
    long listedFrom() {
        return listedFrom;
    }

    int partition() {
        return Cluster.partitionOf(name(), cluster().probe().partitions());
    }

    /** See {@link Database#catchUp}. */
    public boolean catchUp(Listener listener) {
        return database.catchUp(name(), listener);
    }

    /** For each of these ids that names anything: the job, or the latest record of any job of the array. */
    public Map<String, ListedJob> latest(Collection<String> ids) {
        return database.read(tables -> {
            Map<String, ListedJob> found = new HashMap<>();
            ids.forEach(
                    id -> tables.jobs().latest(name(), id).filter(this::counts).ifPresent(job -> found.put(id, job)));
            return found;
        });
    }

    boolean counts(ListedJob job) {
        return job.hasEnded() || job.sequence() >= listedFrom;
    }

    /** For an id that names nothing. */
    public ClusterException unknown(String id) {
        return new ClusterException(
                Code.NOT_FOUND,
                "pool '" + name() + "' has no job or array '" + id + "'"
                        + (report.isRelisting()
                                ? " yet, but its router is still listing them; try again in a moment"
                                : "")
                        + database.gapsSince(0, name()).stream()
                                .map(gap -> "; " + gap)
                                .collect(Collectors.joining()));
    }

    /** The job that a record of the jobs or the logs topic is about, or null if it is another pool's. */
    public @Nullable String jobOf(ConsumerRecord<byte[], byte[]> record) {
        String key = record.key() == null ? "" : new String(record.key(), UTF_8);
        return key.startsWith(keyPrefix) ? key.substring(keyPrefix.length()) : null;
    }
}
