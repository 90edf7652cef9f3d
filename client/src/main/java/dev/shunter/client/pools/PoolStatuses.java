package dev.shunter.client.pools;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.ShunterException.Code;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.From;
import dev.shunter.kafka.TopicReader;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Reads the status topic. */
public final class PoolStatuses {
    private static final long FRESH_MILLIS = 60_000;

    private PoolStatuses() {}

    /** Throws {@link ClusterException}, which names the live pools that there are, if there is none of this name. */
    public static PoolReport of(Cluster cluster, String pool) {
        PoolReport report = newest(cluster, pool).get(pool);
        if (report == null) {
            throw new ClusterException(Code.NOT_FOUND, unknown(cluster, pool));
        }
        return report;
    }

    /** What to tell one who has named a pool that is not open. */
    public static String unknown(Cluster cluster, String pool) {
        List<String> open = newest(cluster, null).values().stream()
                .filter(PoolReport::isLiveAndOpen)
                .map(other -> other.status().getPool())
                .toList();
        return "there is no pool '" + pool + "'" + (open.isEmpty() ? "" : "; the open ones are " + Text.list(open));
    }

    /** By name: all the pools, or this one. */
    public static Map<String, PoolReport> newest(Cluster cluster, @Nullable String pool) {
        Map<String, PoolReport> pools = new TreeMap<>();
        try (TopicReader reader = new TopicReader(cluster, List.of(Topic.STATUS), pool, From.BEGINNING)) {
            reader.readToEnd(event -> pools.put(requireNonNull(Records.pool(event.record())), new PoolReport(event)));
        }
        pools.values().stream()
                .max(Comparator.comparingLong(report -> report.received().timestamp()))
                .ifPresent(latest -> checkClock(cluster, latest));
        return pools;
    }

    /** The pool's status once it covers the event of this number, or else the newest by the end of the wait. */
    public static PoolReport await(Cluster cluster, PoolReport known, long sequence, Duration patience) {
        AtomicReference<PoolReport> newest = new AtomicReference<>(known);
        long deadline = System.nanoTime() + patience.toNanos();
        try (TopicReader reader = new TopicReader(
                cluster,
                List.of(Topic.STATUS),
                known.status().getPool(),
                new From.Time(known.received().timestamp()))) {
            while (requireNonNull(newest.get()).status().getSequence() < sequence && System.nanoTime() - deadline < 0) {
                reader.poll(Duration.ofMillis(100), (partition, status) -> newest.set(new PoolReport(status)));
            }
        }
        return requireNonNull(newest.get());
    }

    /** Ages and recent ends are judged by the clock, so it is checked unless a fresh status vouches for it. */
    private static void checkClock(Cluster cluster, PoolReport latest) {
        long writtenAt = latest.received().timestamp();
        long age = cluster.clock().millis() - writtenAt;
        if ((age > -FRESH_MILLIS / 2 && age < FRESH_MILLIS) || cluster.probe().readClock()) {
            return;
        }
        // A router renews the status of a pool that has workers twice a minute, as their heartbeats come.
        boolean renewed = latest.isLiveAndOpen()
                && latest.machines() > 0
                && age > FRESH_MILLIS + latest.status().getSettings().getLease() / 1000;
        if (age < 0 || (renewed && cluster.probe().hasRouter().orElse(false))) {
            cluster.clock().observe(writtenAt);
        }
    }
}
