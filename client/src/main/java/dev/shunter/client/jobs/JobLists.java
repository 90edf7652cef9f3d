package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNull;

import dev.shunter.client.pools.PoolReport;
import dev.shunter.kafka.From;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A server's lists of the unfinished and lately ended jobs, for the pools that have been asked about. It is thread-safe. */
public final class JobLists implements AutoCloseable {
    /** How far back the ended jobs go. */
    public static final Duration RECENT = Duration.ofDays(1);

    private static final int POOLS = 16;
    private static final long IDLE_NANOS = Duration.ofMinutes(10).toNanos();

    private record Entry(JobList list, List<Object> version, long usedAt) {}

    /** Least recently used first. */
    private final Map<String, Entry> entries = new LinkedHashMap<>();

    /** The caller has it catch up, and closes it. */
    public JobList open(ListedPool pool) {
        PoolReport report = pool.report();
        List<Object> version =
                List.of(report.status().getOpenedAt(), report.isLiveAndOpen(), String.valueOf(report.listedFrom()));
        JobList kept = reuse(pool.name(), version);
        // A list keeps a row for every job that it has seen, so one that is used for long is read afresh.
        if (kept != null && kept.rows() <= report.status().getUnfinished() + JobList.RECENT_OFFSETS) {
            return kept;
        }
        if (kept != null) {
            kept.close();
        }
        From recent = new From.Time(pool.cluster().clock().millis() - RECENT.toMillis(), JobList.RECENT_OFFSETS);
        return keep(pool.name(), new Entry(new JobList(pool, recent, job -> true), version, System.nanoTime()), kept);
    }

    private synchronized @Nullable JobList reuse(String pool, List<Object> version) {
        Entry entry = entries.get(pool);
        if (entry == null || !entry.version.equals(version)) {
            return null;
        }
        entries.remove(pool);
        entries.put(pool, new Entry(entry.list, version, System.nanoTime()));
        return entry.list.share();
    }

    /** Of callers who come together, the first one's list serves all. */
    @SuppressWarnings("ReferenceEquality")
    private synchronized JobList keep(String pool, Entry made, @Nullable JobList outgrown) {
        Entry other = entries.remove(pool);
        Entry chosen = other != null && other.version.equals(made.version) && other.list != outgrown ? other : made;
        Stream.ofNullable(chosen == made ? other : made).forEach(dropped -> dropped.list.close());
        entries.put(pool, chosen);
        if (entries.size() > POOLS) {
            requireNonNull(entries.remove(entries.keySet().iterator().next()))
                    .list
                    .close();
        }
        return chosen.list.share();
    }

    public void dropIdle() {
        drop(entry -> System.nanoTime() - entry.usedAt > IDLE_NANOS);
    }

    private synchronized void drop(Predicate<Entry> unwanted) {
        for (Iterator<Entry> all = entries.values().iterator(); all.hasNext(); ) {
            Entry entry = all.next();
            if (unwanted.test(entry)) {
                entry.list.close();
                all.remove();
            }
        }
    }

    @Override
    public void close() {
        drop(entry -> true);
    }
}
