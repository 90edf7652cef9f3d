package dev.shunter.monitor;

import static java.util.Objects.requireNonNull;

import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import dev.shunter.client.From;
import dev.shunter.client.Json;
import dev.shunter.client.jobs.JobFilter;
import dev.shunter.client.jobs.JobInfos;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.client.text.JobJson;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The job lists of the few pools that someone is looking at. A list is read only when asked for, so unwatched pools cost nothing. */
final class JobTables implements AutoCloseable {
    static final int MAX_ROWS = 1000;
    private static final int POOLS = 4;
    private static final int ARRAYS_SHOWN = 20;
    private static final long IDLE_MILLIS = Duration.ofMinutes(2).toMillis();
    private static final long RECENT_MILLIS = Duration.ofDays(1).toMillis();

    /** A request that finds more to read answers with what there is so far. */
    private static final long READING_NANOS = Duration.ofMillis(1500).toNanos();

    private static final class Entry {
        final JobList list;
        final List<Object> version;
        long usedAt;

        Entry(JobList list, List<Object> version) {
            this.list = list;
            this.version = version;
        }
    }

    private final Cluster cluster;

    /** Least recently used first. */
    private final Map<String, Entry> entries = new LinkedHashMap<>();

    JobTables(Cluster cluster) {
        this.cluster = cluster;
    }

    /** Throws {@link ClusterException} if the pool's jobs are not listed. */
    synchronized Object page(PoolReport pool, JobFilter filter, int skip, int limit, long now) {
        JobList list = listOf(pool, now);
        long deadline = System.nanoTime() + READING_NANOS;
        boolean whole = list.catchUp(() -> System.nanoTime() - deadline > 0);
        JobList.Selection selection =
                list.select(new JobFilter(filter.states(), filter.owner(), filter.array(), now - RECENT_MILLIS));
        List<Object> jobs = new ArrayList<>();
        selection.forEach(
                skip, limit, job -> jobs.add(JobJson.of(JobInfos.of(job, pool.status(), Instant.ofEpochMilli(now)))));
        Map<String, Long> counts = new LinkedHashMap<>();
        selection.counts().forEach((state, count) -> counts.put(state.label(), count));
        return Json.object(
                "pool",
                pool.status().getPool(),
                "loading",
                !whole || pool.isRelisting(),
                "total",
                selection.size(),
                "counts",
                counts,
                "arrays",
                list.arrays().stream()
                        .limit(ARRAYS_SHOWN)
                        .map(array -> JobJson.of(JobSpecs.counts(array)))
                        .toList(),
                "jobs",
                jobs);
    }

    private JobList listOf(PoolReport pool, long now) {
        String name = pool.status().getPool();
        List<Object> version =
                List.of(pool.status().getOpenedAt(), pool.isLiveAndOpen(), String.valueOf(pool.listedFrom()));
        Entry entry = entries.remove(name);
        // A list keeps a row for every job that it has seen, so one that is watched for long is read afresh.
        if (entry != null
                && (!entry.version.equals(version)
                        || entry.list.rows() > pool.status().getUnfinished() + JobList.RECENT_OFFSETS)) {
            entry.list.close();
            entry = null;
        }
        if (entry == null) {
            From recent = new From.Time(now - RECENT_MILLIS, JobList.RECENT_OFFSETS / 2);
            entry = new Entry(new JobList(new ListedPool(cluster, pool), recent, job -> true), version);
        }
        entry.usedAt = now;
        entries.put(name, entry);
        if (entries.size() > POOLS) {
            requireNonNull(entries.remove(entries.keySet().iterator().next()))
                    .list
                    .close();
        }
        return entry.list;
    }

    synchronized void dropIdle(long now) {
        for (Iterator<Entry> all = entries.values().iterator(); all.hasNext(); ) {
            Entry entry = all.next();
            if (now - entry.usedAt > IDLE_MILLIS) {
                entry.list.close();
                all.remove();
            }
        }
    }

    @Override
    public void close() {
        dropIdle(Long.MAX_VALUE);
    }
}
