package dev.shunter.client.pools;

import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.TopicReader;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** A server's copy of the status topic, which it brings up to date when someone asks. It is thread-safe. */
public final class StatusTable implements AutoCloseable {
    /** It is then read afresh, which drops the pools that the router has forgotten. */
    private static final long LIFE_NANOS = Duration.ofMinutes(10).toNanos();

    private final Cluster cluster;
    private final Map<String, PoolReport> pools = new TreeMap<>();
    private final Lock lock = new ReentrantLock(true);
    private @Nullable TopicReader reader;
    private long madeAt;

    public StatusTable(Cluster cluster) {
        this.cluster = cluster;
    }

    /** As {@link PoolStatuses#newest}. One who would wait long for the table, as when the broker is away, reads the topic alone. */
    public Map<String, PoolReport> newest(@Nullable String pool) {
        try {
            if (!lock.tryLock(1, TimeUnit.SECONDS)) {
                return PoolStatuses.newest(cluster, pool);
            }
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
        try {
            if (reader == null || System.nanoTime() - madeAt > LIFE_NANOS) {
                close();
                reader = TopicReader.resting(cluster, Topic.STATUS);
                madeAt = System.nanoTime();
            }
            reader.readOn(status -> pools.put(requireNonNull(Records.pool(status.record())), new PoolReport(status)));
            if (pool == null) {
                return new TreeMap<>(pools);
            }
            return pools.containsKey(pool) ? Map.of(pool, pools.get(pool)) : Map.of();
        } finally {
            lock.unlock();
        }
    }

    @Override
    public void close() {
        lock.lock();
        try {
            Optional.ofNullable(reader).ifPresent(TopicReader::close);
            reader = null;
            pools.clear();
        } finally {
            lock.unlock();
        }
    }
}
