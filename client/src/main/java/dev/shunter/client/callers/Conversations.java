package dev.shunter.client.callers;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.client.Conversation;
import dev.shunter.client.database.Database;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.StreamPost;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Opens a client's conversations with the router, and sees to it that a later read shows what they have changed. It is thread-safe. */
public final class Conversations implements AutoCloseable {
    /** More requests than this get clients of their own, so that they fill no buffer that others need. */
    private static final int SMALL = 1000;

    private static final int SHARED_POOLS = 32;
    private static final int REMEMBERED = 10_000;
    private static final long ROUTER_TRUSTED_NANOS = Duration.ofSeconds(1).toNanos();
    private static final List<Topic> READ =
            List.of(Topic.STATUS, Topic.JOBS, Topic.ASSIGNMENTS, Topic.STARTS, Topic.COMPLETIONS);

    private record Key(Caller caller, @Nullable String pool) {}

    private final Cluster cluster;
    private final boolean shares;
    private final Database database;
    private final StreamPost post;
    private final Map<String, SharedLine> lines = new HashMap<>();

    /** The sequence number of each caller's last answer in each pool, the latest last. */
    private final Map<Key, Long> answers = new LinkedHashMap<>();

    private volatile long routerSeenAt = System.nanoTime() - ROUTER_TRUSTED_NANOS;

    /** One with a history of its own is a server's. It keeps its connections, and its callers may have made changes through another. */
    public Conversations(Cluster cluster, Database.@Nullable Settings history) {
        this.cluster = cluster;
        this.shares = history != null;
        this.database = new Database(cluster, history);
        this.post = StreamPost.ofClients(cluster);
    }

    public Database database() {
        return database;
    }

    public StreamPost post() {
        return post;
    }

    public Cluster cluster() {
        return cluster;
    }

    /**
     * Throws {@link ClusterException}, with nothing sent, if there is no broker or no router.
     *
     * @param pool the one pool that the requests are for, or null
     */
    public Conversation open(Caller caller, @Nullable String pool, int requests) {
        return new Conversation(
                cluster,
                shares && pool != null && requests <= SMALL ? subscribe(pool) : Conversation.connect(cluster, pool),
                answer -> note(new Key(caller, Records.pool(answer.record())), Records.sequence(answer.record())));
    }

    /** False only if it is known that none runs. A server takes the last yes on trust for a second. */
    public boolean hasRouter() {
        if (shares && System.nanoTime() - routerSeenAt < ROUTER_TRUSTED_NANOS) {
            return true;
        }
        boolean there = cluster.probe().hasRouter().orElse(true);
        if (there) {
            routerSeenAt = System.nanoTime();
        }
        return there;
    }

    private Conversation.Line subscribe(String pool) {
        if (!hasRouter()) {
            cluster.probe().requireRouter();
        }
        synchronized (lines) {
            lines.values().removeIf(SharedLine::isRetired);
            SharedLine line = lines.get(pool);
            Conversation.Line subscription = line == null ? null : line.subscribe();
            if (subscription != null) {
                return subscription;
            }
        }
        SharedLine made = new SharedLine(cluster, pool);
        Conversation.Line subscription = made.subscribe();
        synchronized (lines) {
            if (lines.size() >= SHARED_POOLS || lines.putIfAbsent(pool, made) != null) {
                made.retire();
            }
        }
        return subscription != null ? subscription : Conversation.connect(cluster, pool);
    }

    private synchronized void note(Key key, long sequence) {
        answers.put(key, Math.max(sequence, requireNonNullElse(answers.remove(key), 0L)));
        if (answers.size() > REMEMBERED) {
            answers.remove(answers.keySet().iterator().next());
        }
    }

    /** Of the last event that answered this caller in this pool, or 0. It is forgotten once it has been asked for. */
    public synchronized long takeLastAnswer(Caller caller, String pool) {
        return requireNonNullElse(answers.remove(new Key(caller, pool)), 0L);
    }

    /** Call it before reading one pool, or with null all. A command that has changed nothing is spared the wait. */
    public void awaitCommits(@Nullable String pool) {
        if (shares || hasAnswers()) {
            int count = cluster.probe().partitions();
            cluster.probe()
                    .awaitCommits((pool == null
                                    ? IntStream.range(0, count)
                                    : IntStream.of(Cluster.partitionOf(pool, count)))
                            .boxed()
                            .flatMap(number ->
                                    READ.stream().map(topic -> new TopicPartition(cluster.name(topic), number)))
                            .toList());
        }
    }

    private synchronized boolean hasAnswers() {
        return !answers.isEmpty();
    }

    @Override
    public void close() {
        post.close();
        synchronized (lines) {
            lines.values().forEach(SharedLine::close);
        }
        database.close();
    }
}
