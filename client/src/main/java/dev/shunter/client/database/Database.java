package dev.shunter.client.database;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.Listener;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.client.pools.StatusTable;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Answers questions about a cluster's jobs. It is thread-safe.
 *
 * <p>Whoever asks first has it {@linkplain #catchUp catch up} with the topics, so a change shows at once wherever it was
 * made. A server also does that every second. Its file is then the only record of what the topics no longer hold.
 */
public final class Database implements AutoCloseable {
    private static final long QUIET_NANOS = Duration.ofSeconds(3).toNanos();

    /**
     * A server's.
     *
     * @param directory has a file for each prefix of topics
     * @param keep how long ended jobs are kept, or null for as long as was last given
     */
    public record Settings(Path directory, @Nullable Duration keep) {}

    /** All of one moment. */
    public record Tables(JobRows jobs, Backlog backlog, RunRows runs, HourlyUse use, EventRows events) {}

    private final Cluster cluster;
    private final @Nullable Settings settings;
    private final @Nullable StatusTable statuses;
    private final CacheDirectory cache = new CacheDirectory();
    private final Ingester ingester;
    private final Pruner pruner = new Pruner();
    private final Lock lock = new ReentrantLock(true);
    private volatile @Nullable DatabaseFile file;
    private volatile @Nullable Sql writer;
    private boolean closed;

    /** With no settings it is a client's, in the user's cache. Nothing is opened until it is needed. */
    public Database(Cluster cluster, @Nullable Settings settings) {
        this.cluster = cluster;
        this.settings = settings;
        this.statuses = settings == null ? null : new StatusTable(cluster);
        this.ingester = new Ingester(cluster, () -> statuses(null), settings != null);
    }

    public Cluster cluster() {
        return cluster;
    }

    /** By name: all the pools, or this one. */
    public Map<String, PoolReport> statuses(@Nullable String pool) {
        return statuses == null ? PoolStatuses.newest(cluster, pool) : statuses.newest(pool);
    }

    /** Throws {@link ClusterException} if there is no such pool. */
    public PoolReport status(String pool) {
        PoolReport kept = statuses == null ? null : statuses(pool).get(pool);
        return kept != null ? kept : PoolStatuses.of(cluster, pool);
    }

    /** Takes in all that has been committed by now, of one pool or with null of all. Returns false if the listener had enough first. */
    public boolean catchUp(@Nullable String pool, Listener listener) {
        long quietUntil = System.nanoTime() + QUIET_NANOS;
        boolean told = false;
        List<TopicBounds> goals = TopicBounds.ask(cluster, pool);
        DatabaseFile known = file;
        boolean done = known != null && writer != null && !known.isReplaced() && ingester.hasReached(goals, true);
        while (!done || pruner.isDue(cluster.clock().millis())) {
            if (listener.hasEnough()) {
                return done;
            } else if (!told && System.nanoTime() - quietUntil > 0) {
                told = true;
                listener.note("reading the topics into the history of jobs, which takes a while the first time");
            }
            goals = step(goals) ? goals : TopicBounds.ask(cluster, pool);
            done = ingester.hasReached(goals, false);
        }
        return true;
    }

    /** Returns false if the goals may be out of date. */
    private boolean step(List<TopicBounds> goals) {
        lock.lock();
        try {
            Sql sql = writer(goals);
            boolean flowing = ingester.readBatch(sql, goals);
            long now = cluster.clock().millis();
            if (pruner.isDue(now)) {
                sql.inTransaction(() -> pruner.deleteSome(sql, now));
            }
            return flowing;
        } catch (Sql.Failure e) {
            mend(e);
            return false;
        } catch (RuntimeException e) {
            closeWriter();
            throw e;
        } finally {
            lock.unlock();
        }
    }

    private Sql writer(List<TopicBounds> goals) {
        if (closed) {
            throw ClusterException.absence("the history of jobs has been closed");
        }
        Path path = settings != null
                ? settings.directory.resolve(cluster.prefix() + ".db")
                : cache.fileFor(goals.stream()
                        .filter(goal -> goal.topic() == Topic.COMPLETIONS)
                        .findFirst()
                        .orElseThrow()
                        .topicId());
        DatabaseFile known = file;
        Sql sql = writer;
        if (sql == null || known == null || known.isReplaced() || !known.path().equals(path.toAbsolutePath())) {
            closeWriter();
            known = new DatabaseFile(path);
            file = known;
            sql = known.openToWrite();
            writer = sql;
            if (settings != null && settings.keep != null) {
                Pruner.setAge(sql, settings.keep);
            }
        }
        return sql;
    }

    /** Puts a damaged file aside, so that it is made again. Any other failure is thrown. */
    private void mend(Sql.Failure failure) {
        lock.lock();
        try {
            DatabaseFile known = requireNonNull(file);
            boolean replaced = known.isReplaced();
            closeWriter();
            if (DatabaseFile.showsDamage(failure) && !replaced) {
                known.putAside();
            } else if (!replaced) {
                throw new ClusterException(
                        "cannot use the history of jobs in " + known.path() + ": " + failure.getMessage());
            }
        } finally {
            lock.unlock();
        }
    }

    private void closeWriter() {
        Sql sql = writer;
        writer = null;
        ingester.forgetPositions();
        if (sql != null) {
            sql.close();
        }
    }

    /** Once it has caught up. The query must be brief, since the file's log grows for as long as any lasts. */
    public <T> T read(Function<Tables, T> query) {
        return withSql(sql -> query.apply(new Tables(
                new JobRows(sql),
                new Backlog(sql),
                new RunRows(sql),
                new HourlyUse(sql),
                new EventRows(sql, cluster))));
    }

    /** Sentences on the records that are missing since this Unix time, for one pool or with null for any. */
    public List<String> gapsSince(long millis, @Nullable String pool) {
        Integer partition =
                pool == null ? null : Cluster.partitionOf(pool, cluster.probe().partitions());
        return withSql(sql -> new Gaps(sql).after(millis, partition));
    }

    private <T> T withSql(Function<Sql, T> query) {
        DatabaseFile known = file;
        if (known == null) {
            throw ClusterException.absence("the history of jobs is not open yet. Try again");
        }
        try (Sql sql = known.openToRead()) {
            return sql.inTransaction(() -> query.apply(sql));
        } catch (Sql.Failure e) {
            mend(e);
            throw ClusterException.absence(
                    "the history of jobs was lost or damaged, and is being rebuilt from the topics. Try again");
        }
    }

    @Override
    public void close() {
        lock.lock();
        try {
            closed = true;
            closeWriter();
            ingester.close();
            cache.close();
        } finally {
            lock.unlock();
        }
        if (statuses != null) {
            statuses.close();
        }
    }
}
