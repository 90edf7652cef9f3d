package dev.shunter.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.schemas.AnswerDetails;
import dev.shunter.schemas.Attribution;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.HoldDetails;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.LaunchDetails;
import dev.shunter.schemas.NextJob;
import dev.shunter.schemas.Recall;
import dev.shunter.schemas.ShareDetails;
import dev.shunter.schemas.StopDetails;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Topic;
import dev.shunter.schemas.WireException;
import java.io.Closeable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads committed records of the output topics, with no order across them. It joins no group and commits nothing, so
 * any number of readers cost the router nothing. Records that it cannot decode, as from a later release, are skipped.
 */
public final class TopicReader implements Closeable {

    private static final Logger LOG = LoggerFactory.getLogger(TopicReader.class);

    /** Takes what a poll found. */
    @FunctionalInterface
    public interface Handler {
        void accept(int partition, Received received);
    }

    private final Cluster cluster;
    private final Cursor cursor;
    private final Map<String, Topic> topics = new HashMap<>();

    private final @Nullable String pool;
    private final byte @Nullable [] key;
    private final boolean keyless;
    private boolean withOrders;

    private boolean warned;

    /**
     * Has found its place in every topic when it returns.
     *
     * @param pool the one pool to read, or null for all
     */
    public TopicReader(Cluster cluster, List<Topic> topics, @Nullable String pool, From from) {
        this(cluster, new Cursor(cluster), topics, pool, from, false);
    }

    /** For all the pools, and for a reader that will only ever {@link #poll}. */
    public static TopicReader following(Cluster cluster, List<Topic> topics, From from) {
        return new TopicReader(cluster, Cursor.patient(cluster), topics, null, from, false);
    }

    /** For all the pools, from the beginning, and for a reader that will {@link #readOn} now and then. */
    public static TopicReader resting(Cluster cluster, Topic topic) {
        return new TopicReader(cluster, Cursor.restless(cluster), List.of(topic), null, From.BEGINNING, false);
    }

    /** From now on. It includes the rejections of inputs that could not be read, which have no key and so any partition. */
    public static TopicReader ofAnswers(Cluster cluster, @Nullable String pool) {
        List<Topic> topics =
                Stream.concat(Topic.EVENTS.stream(), Stream.of(Topic.STATUS)).toList();
        return new TopicReader(cluster, new Cursor(cluster), topics, pool, From.NOW, true);
    }

    /** For a worker, from now on. It never goes back to an old order: see {@link Cursor#strict}. No other reader gets the orders that are no events. */
    public static TopicReader ofOrders(Cluster cluster, String pool) {
        TopicReader reader = new TopicReader(
                cluster, Cursor.strict(cluster), List.of(Topic.STARTS, Topic.REJECTIONS), pool, From.NOW, false);
        reader.withOrders = true;
        return reader;
    }

    private TopicReader(
            Cluster cluster, Cursor cursor, List<Topic> topics, @Nullable String pool, From from, boolean keyless) {
        this.keyless = keyless;
        this.cluster = cluster;
        this.pool = pool;
        this.key = pool == null ? null : pool.getBytes(UTF_8);
        this.cursor = cursor;
        try {
            cursor.open(partitionsOf(topics, cursor.partitions()), from);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private List<TopicPartition> partitionsOf(List<Topic> wanted, int count) {
        List<TopicPartition> partitions = new ArrayList<>();
        for (Topic topic : wanted) {
            topics.put(cluster.name(topic), topic);
            (pool == null || (keyless && topic == Topic.REJECTIONS)
                            ? IntStream.range(0, count)
                            : IntStream.of(Cluster.partitionOf(pool, count)))
                    .forEach(partition -> partitions.add(new TopicPartition(cluster.name(topic), partition)));
        }
        return partitions;
    }

    /** Reads all that had been committed when this reader was made, and perhaps a little more. */
    public void readToEnd(Consumer<Received> out) {
        while (!hasCaughtUp()) {
            pollTowardsEnd((partition, received) -> out.accept(received));
        }
    }

    /** Reads all that has been committed by now, and perhaps a little more. */
    public void readOn(Consumer<Received> out) {
        cursor.markEnd();
        readToEnd(out);
    }

    /** For a reader that is to reach an end, and so must not wait for a broker that has gone. */
    void pollTowardsEnd(Handler handler) {
        cursor.pollTowardsEnd(record -> deliver(record, handler));
    }

    public void readInBatches() {
        cursor.readInBatches();
    }

    public void poll(Duration timeout, Handler handler) {
        cursor.poll(timeout, record -> deliver(record, handler));
    }

    /** A key is the pool's name, and where a pool has several, a zero byte and more. */
    private boolean isWanted(byte @Nullable [] found) {
        if (key == null || found == null) {
            return key == null || keyless;
        }
        int differsAt = Arrays.mismatch(key, found);
        return differsAt < 0 || (differsAt == key.length && found[differsAt] == 0);
    }

    /** One that this release cannot read only ever adds to its record, which stands without it. */
    public static @Nullable SpecificRecordBase details(ConsumerRecord<byte[], byte[]> record, String name) {
        Header header = record.headers().lastHeader(name);
        try {
            return header == null || header.value() == null ? null : Codec.decodeDetails(header.value());
        } catch (WireException e) {
            return null;
        }
    }

    private void deliver(ConsumerRecord<byte[], byte[]> record, Handler handler) {
        if (record.value() == null || !isWanted(record.key())) {
            return;
        }
        Topic topic = requireNonNull(topics.get(record.topic()));
        SpecificRecordBase value;
        try {
            value = Codec.decode(topic, record.value(), pool);
        } catch (WireException e) {
            if (!warned) {
                LOG.warn(
                        "Skipping records that this release cannot read, the first at {}-{} offset {}: {}",
                        record.topic(),
                        record.partition(),
                        record.offset(),
                        Text.printable(String.valueOf(e.getMessage())));
            }
            warned = true;
            return;
        }
        if (!withOrders && (value instanceof NextJob || value instanceof Recall)) {
            return;
        }
        handler.accept(record.partition(), received(topic, record.timestamp(), value, record));
    }

    /** A decoded value, with what the headers of its record add. */
    public static Received received(
            Topic topic, long timestamp, SpecificRecordBase value, ConsumerRecord<byte[], byte[]> record) {
        Map<String, String> launch =
                details(record, Codec.LAUNCH_HEADER) instanceof LaunchDetails more ? more.getSettings() : Map.of();
        Attribution by = details(record, Codec.BY_HEADER) instanceof Attribution given ? given : null;
        SpecificRecordBase details = details(record, Codec.DETAILS_HEADER);
        Long answers = details instanceof JobDetails job ? job.getOffset() : null;
        if (details(record, Codec.ANSWERS_HEADER) instanceof AnswerDetails answer) {
            answers = answer.getOffset();
        }
        return new Received(
                topic,
                timestamp,
                value,
                details,
                launch,
                by,
                topic == Topic.STATUS && details(record, Codec.SHARES_HEADER) instanceof ShareDetails shares
                        ? shares
                        : null,
                value instanceof Hold && details(record, Codec.HOLD_HEADER) instanceof HoldDetails hold ? hold : null,
                details(record, Codec.RESOURCES_HEADER),
                details(record, Codec.STOP_HEADER) instanceof StopDetails stop ? stop : null,
                details(record, Codec.LABELS_HEADER) instanceof LaunchDetails labels ? labels.getSettings() : Map.of(),
                details(record, topic == Topic.STATUS ? Codec.FACTS_HEADER : Codec.NOTICE_HEADER),
                answers);
    }

    /** Whether all that had been committed when this reader was made has been read. */
    public boolean hasCaughtUp() {
        return cursor.hasCaughtUp();
    }

    boolean isAtEnd(Topic topic, int partition) {
        return cursor.isAtEnd(new TopicPartition(cluster.name(topic), partition));
    }

    void setPaused(Topic topic, int partition, boolean paused) {
        cursor.setPaused(new TopicPartition(cluster.name(topic), partition), paused);
    }

    @Override
    public void close() {
        cursor.close();
    }

    /** Null for a tombstone, and for a value that this release cannot read. */
    public static @Nullable SpecificRecordBase decode(Topic topic, byte @Nullable [] value) {
        try {
            return value == null ? null : Codec.decode(topic, value);
        } catch (WireException e) {
            return null;
        }
    }

    /** A header that holds a record of this topic. Null if there is none that can be read. */
    public static @Nullable SpecificRecordBase header(
            ConsumerRecord<byte[], byte[]> record, String name, Topic encodedAs) {
        Header header = record.headers().lastHeader(name);
        return header == null ? null : decode(encodedAs, header.value());
    }
}
