package dev.shunter.client.database;

import static java.util.Objects.requireNonNull;

import dev.shunter.client.pools.PoolReport;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.Cursor;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the topics into the database, a batch at a time. The positions are the database's and commit with the rows, so a
 * crash repeats no record and loses none, and several processes can take turns at one file.
 */
final class Ingester implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Ingester.class);
    private static final int BATCH = 50_000;
    private static final int BATCH_BYTES = 8 << 20;

    /** With no record for this long, a position's time is renewed, since it is where a later gap would begin. */
    private static final long RENEWAL_MILLIS = 3_600_000;

    private record Position(String topicId, long next, long readAt) {}

    private final Cluster cluster;
    private final Supplier<Map<String, PoolReport>> pools;
    private final boolean warns;
    private final Map<TopicPartition, Position> committed = new ConcurrentHashMap<>();
    private @Nullable Cursor cursor;

    /** @param warns whether a gap is logged, as it is for a server's history and not for a cache */
    Ingester(Cluster cluster, Supplier<Map<String, PoolReport>> pools, boolean warns) {
        this.cluster = cluster;
        this.pools = pools;
        this.warns = warns;
    }

    /** Any thread may ask. */
    boolean hasReached(List<TopicBounds> goals, boolean exactly) {
        return goals.stream().allMatch(goal -> {
            Position at = committed.get(goal.partition());
            return at != null
                    && at.topicId.equals(goal.topicId().toString())
                    && (exactly
                            ? at.next == goal.end() && cluster.clock().millis() - at.readAt < RENEWAL_MILLIS
                            : at.next >= goal.end());
        });
    }

    /** For when the file is opened afresh. */
    void forgetPositions() {
        committed.clear();
    }

    /** Commits one batch. Returns false if the broker gave nothing though more is due, so that the goals may be out of date. */
    boolean readBatch(Sql sql, List<TopicBounds> goals) {
        Map<TopicPartition, Position> positions = new HashMap<>();
        boolean flowing = sql.inTransaction(() -> {
            goals.forEach(goal -> positions.put(goal.partition(), positionIn(sql, goal)));
            List<TopicBounds> behind = behind(goals, positions);
            return behind.isEmpty() || read(sql, behind, positions);
        });
        committed.putAll(positions);
        return flowing;
    }

    /** A long backlog of completions goes first. The jobs topic has lost the ends among them, so it must not be seen before. */
    private static List<TopicBounds> behind(List<TopicBounds> goals, Map<TopicPartition, Position> positions) {
        ToLongFunction<TopicBounds> backlog =
                goal -> Math.max(0, goal.end() - requireNonNull(positions.get(goal.partition())).next);
        boolean onlyCompletions = goals.stream().mapToLong(backlog).sum() > BATCH
                && goals.stream().anyMatch(goal -> goal.topic() == Topic.COMPLETIONS && backlog.applyAsLong(goal) > 0);
        return goals.stream()
                .filter(goal ->
                        backlog.applyAsLong(goal) > 0 && (!onlyCompletions || goal.topic() == Topic.COMPLETIONS))
                .toList();
    }

    private boolean read(Sql sql, List<TopicBounds> behind, Map<TopicPartition, Position> positions) {
        Cursor reader = cursor != null ? cursor : Cursor.restless(cluster);
        cursor = reader;
        reader.openAt(behind.stream()
                .collect(Collectors.toMap(
                        TopicBounds::partition, goal -> requireNonNull(positions.get(goal.partition())).next)));
        List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
        AtomicLong bytes = new AtomicLong();
        boolean flowing = true;
        while (flowing
                && records.size() < BATCH
                && bytes.get() < BATCH_BYTES
                && behind.stream().anyMatch(goal -> reader.position(goal.partition()) < goal.end())) {
            long before = behind.stream()
                    .mapToLong(goal -> reader.position(goal.partition()))
                    .sum();
            reader.poll(Duration.ofSeconds(1), record -> {
                records.add(record);
                bytes.addAndGet(record.serializedValueSize());
            });
            flowing = behind.stream()
                            .mapToLong(goal -> reader.position(goal.partition()))
                            .sum()
                    != before;
        }
        Map<String, Topic> topics = behind.stream()
                .collect(Collectors.toMap(goal -> goal.partition().topic(), TopicBounds::topic, (one, same) -> one));
        Projection projection = new Projection(sql, pools);
        records.forEach(record -> projection.add(requireNonNull(topics.get(record.topic())), record));
        projection.flush();
        for (TopicBounds goal : behind) {
            long next = reader.position(goal.partition());
            // Until the end has been reached, what is still unread may be as old as before.
            long readAt = next >= goal.end()
                    ? cluster.clock().millis()
                    : requireNonNull(positions.get(goal.partition())).readAt;
            positions.put(goal.partition(), save(sql, goal, next, readAt));
        }
        return flowing;
    }

    /** Where to read on. If records have gone unread, it notes the gap. */
    private Position positionIn(Sql sql, TopicBounds goal) {
        String topicId = goal.topicId().toString();
        Position saved = sql.first(
                        "SELECT topic_id, next, read_at FROM position WHERE topic = ? AND part = ?",
                        row -> new Position(row.getString(1), row.getLong(2), row.getLong(3)),
                        goal.topic().label(),
                        goal.partition().partition())
                .orElseGet(() -> save(sql, goal, 0, 0));
        boolean restarted = !saved.topicId.equals(topicId) || (saved.next > goal.end() && hasShrunk(goal, saved));
        if (goal.topic() == Topic.JOBS && restarted) {
            reloadUnfinished(sql, goal.partition().partition());
            return save(sql, goal, goal.start(), 0);
        } else if (restarted || saved.next < goal.start()) {
            if (goal.topic() == Topic.COMPLETIONS) {
                noteGap(sql, goal, saved.readAt);
            }
            return save(sql, goal, goal.start(), saved.readAt);
        }
        long now = cluster.clock().millis();
        return saved.next >= goal.end() && now - saved.readAt >= RENEWAL_MILLIS
                ? save(sql, goal, saved.next, now)
                : saved;
    }

    /** A position can also be past a goal since someone else has read on meanwhile. */
    private boolean hasShrunk(TopicBounds goal, Position saved) {
        return TopicBounds.ask(cluster, null).stream()
                .anyMatch(now -> now.partition().equals(goal.partition()) && now.end() < saved.next);
    }

    private void noteGap(Sql sql, TopicBounds goal, long since) {
        Gaps.Gap gap = new Gaps.Gap(since, goal.firstTime(cluster));
        new Gaps(sql).add(goal.partition().partition(), gap);
        if (warns) {
            LOG.warn(
                    "On partition {}, {}: the topics no longer hold them",
                    goal.partition().partition(),
                    gap.inWords());
        }
        reloadUnfinished(sql, goal.partition().partition());
    }

    /** Some of them may have ended unseen. The jobs topic has all that have not. */
    private void reloadUnfinished(Sql sql, int partition) {
        JobWriter.deleteUnfinished(
                sql, pool -> Cluster.partitionOf(pool, cluster.probe().partitions()) == partition);
        sql.update("DELETE FROM position WHERE topic = ? AND part = ?", Topic.JOBS.label(), partition);
    }

    private static Position save(Sql sql, TopicBounds goal, long next, long readAt) {
        Position position = new Position(goal.topicId().toString(), next, readAt);
        sql.update(
                "REPLACE INTO position VALUES (?, ?, ?, ?, ?)",
                goal.topic().label(),
                goal.partition().partition(),
                position.topicId,
                next,
                readAt);
        return position;
    }

    @Override
    public void close() {
        if (cursor != null) {
            cursor.close();
            cursor = null;
        }
    }
}
