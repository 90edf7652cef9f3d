package dev.shunter.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.host.ClockSteps;
import dev.shunter.kafka.registry.Framing;
import dev.shunter.kafka.registry.SchemaRegistry;
import java.io.Closeable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.common.header.Header;

/** A place in some partitions, from which committed records are read, without any registry's framing. It joins no group and commits nothing. */
public final class Cursor implements Closeable {
    private static final Duration BATCH_GAP = Duration.ofMillis(50);

    /** After a poll with this many records, more may be waiting. */
    private static final int FULL_BATCH = 200;

    private final Cluster cluster;
    private final Map<String, Object> settings;
    private final Map<TopicPartition, Long> ends = new HashMap<>();

    /** For a replacement. A consumer will not tell its positions while it cannot reach the broker. */
    private final Map<TopicPartition, Long> positions = new HashMap<>();

    private final Runnable stopListening;
    private volatile KafkaConsumer<byte[], byte[]> consumer;
    private volatile boolean polling;
    private volatile boolean clockStepped;

    private boolean inBatches;
    private long restUntil = System.nanoTime();

    /** For following topics. */
    public Cursor(Cluster cluster) {
        this(cluster, Map.of());
    }

    private Cursor(Cluster cluster, Map<String, Object> settings) {
        this.cluster = cluster;
        this.settings = settings;
        this.consumer = cluster.consumer(settings);
        this.stopListening = ClockSteps.listen(step -> {
            clockStepped = true;
            if (polling) {
                consumer.wakeup();
            }
        });
    }

    /** For following topics for good. It asks less often while they are quiet, so any other request might wait seconds behind its fetch. */
    static Cursor patient(Cluster cluster) {
        return new Cursor(cluster, Map.of("fetch.max.wait.ms", 3000));
    }

    /** Like {@link #patient}, but a poll fails, with an {@link OffsetOutOfRangeException} as its cause, if its place is no longer in the topic. */
    static Cursor strict(Cluster cluster) {
        return new Cursor(cluster, Map.of("fetch.max.wait.ms", 3000, "auto.offset.reset", "none"));
    }

    /** For jumping about. A fetch that waits at the end of a topic would hold up the next request. */
    public static Cursor restless(Cluster cluster) {
        return new Cursor(cluster, Map.of("fetch.max.wait.ms", 5));
    }

    /** For jumping about among records that were written outside any transaction, and so need not wait for one. */
    public static Cursor uncommitted(Cluster cluster) {
        return new Cursor(
                cluster,
                Map.of(
                        "fetch.max.wait.ms",
                        5,
                        "isolation.level",
                        "read_uncommitted",
                        "max.partition.fetch.bytes",
                        64 << 10));
    }

    /** For the frames of streams, which are large, and sent again if any are skipped. */
    static Cursor ofFrames(Cluster cluster) {
        return new Cursor(
                cluster,
                Map.of(
                        "fetch.max.wait.ms",
                        10_000,
                        "isolation.level",
                        "read_uncommitted",
                        "auto.offset.reset",
                        "latest",
                        "receive.buffer.bytes",
                        -1));
    }

    int partitions() {
        return cluster.probe().partitions(consumer);
    }

    /** Has found its place in each of these, and in no others, when it returns. */
    public void open(List<TopicPartition> partitions, From from) {
        try {
            consumer.assign(partitions);
            positions.keySet().retainAll(partitions);
            markEnd();
            seek(from);
        } catch (KafkaException e) {
            throw cluster.failure(e);
        }
    }

    /** Reads on from these offsets, and in no other partition. What it has fetched from there already is kept. */
    public void openAt(Map<TopicPartition, Long> offsets) {
        Set<TopicPartition> before = consumer.assignment();
        consumer.assign(offsets.keySet());
        positions.keySet().retainAll(offsets.keySet());
        offsets.forEach((partition, offset) -> {
            if (!before.contains(partition) || position(partition) != offset) {
                seek(partition, offset);
            }
        });
    }

    /** Takes all that has been committed by now as what there is to {@linkplain #hasCaughtUp catch up} with. */
    public void markEnd() {
        try {
            ends.clear();
            ends.putAll(consumer.endOffsets(consumer.assignment()));
        } catch (KafkaException e) {
            throw cluster.failure(e);
        }
    }

    private void seek(From from) {
        if (from instanceof From.Last last) {
            Map<TopicPartition, Long> firsts = last.offsets() == 0 ? ends : consumer.beginningOffsets(ends.keySet());
            ends.forEach((partition, end) ->
                    seek(partition, Math.max(firsts.getOrDefault(partition, 0L), end - last.offsets())));
        } else if (from instanceof From.Time time) {
            Map<TopicPartition, OffsetAndTimestamp> found = consumer.offsetsForTimes(ends.keySet().stream()
                    .collect(Collectors.toMap(partition -> partition, unused -> Math.max(0, time.unixMillis()))));
            ends.forEach((partition, end) -> {
                OffsetAndTimestamp first = found.get(partition);
                seek(partition, first == null ? end : first.offset());
            });
        }
    }

    private void seek(TopicPartition partition, long offset) {
        consumer.seek(partition, offset);
        positions.put(partition, offset);
    }

    /** Reads the records at these ascending offsets, less those that have gone. It is then open on that partition alone. */
    public void readAt(TopicPartition partition, long[] offsets, Consumer<ConsumerRecord<byte[], byte[]>> out) {
        open(List.of(partition), From.NOW);
        long end = requireNonNull(ends.get(partition));
        long position = -1;
        for (int next = 0; next < offsets.length && offsets[next] < end; ) {
            // To read past a few is cheaper than to throw a fetch away.
            if (position < 0 || offsets[next] - position > 5000) {
                seek(partition, offsets[next]);
            }
            pollTowardsEnd(record -> {
                if (Arrays.binarySearch(offsets, record.offset()) >= 0) {
                    out.accept(record);
                }
            });
            position = position(partition);
            while (next < offsets.length && offsets[next] < position) {
                next++;
            }
        }
    }

    /** For a reader that is to reach an end, and so must not wait for a broker that has gone. */
    public void pollTowardsEnd(Consumer<ConsumerRecord<byte[], byte[]>> out) {
        if (poll(Duration.ofMillis(200), out) == 0 && !hasCaughtUp()) {
            cluster.probe().requireBroker();
        }
    }

    /**
     * From now on, records may come a twentieth of a second late. A reader that wakes for every transaction of a busy pool
     * costs itself and the broker about as much as the routing does.
     */
    public void readInBatches() {
        inBatches = true;
    }

    /** Returns the number of records. */
    public int poll(Duration timeout, Consumer<ConsumerRecord<byte[], byte[]>> out) {
        try {
            TimeUnit.NANOSECONDS.sleep(Math.min(timeout.toNanos(), restUntil - System.nanoTime()));
            ConsumerRecords<byte[], byte[]> records = pollUntilWoken(timeout);
            if (inBatches && !records.isEmpty() && records.count() < FULL_BATCH) {
                restUntil = System.nanoTime() + BATCH_GAP.toNanos();
            }
            unframed(records).forEach(out);
            return records.count();
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        } catch (KafkaException e) {
            throw cluster.failure(e);
        }
    }

    private ConsumerRecords<byte[], byte[]> pollUntilWoken(Duration timeout) {
        if (clockStepped) {
            clockStepped = false;
            replaceConsumer();
        }
        polling = true;
        try {
            ConsumerRecords<byte[], byte[]> records = consumer.poll(timeout);
            records.nextOffsets().forEach((partition, next) -> positions.put(partition, next.offset()));
            return records;
        } catch (WakeupException e) {
            return ConsumerRecords.empty();
        } finally {
            polling = false;
        }
    }

    private void replaceConsumer() {
        KafkaConsumer<byte[], byte[]> old = consumer;
        KafkaConsumer<byte[], byte[]> fresh = cluster.consumer(settings);
        fresh.assign(old.assignment());
        fresh.pause(old.paused());
        positions.forEach(fresh::seek);
        consumer = fresh;
        old.close(CloseOptions.timeout(Duration.ZERO));
    }

    /** If the registry does not answer, the next poll gets all these records again. */
    private List<ConsumerRecord<byte[], byte[]>> unframed(ConsumerRecords<byte[], byte[]> records) {
        List<ConsumerRecord<byte[], byte[]>> all = new ArrayList<>(records.count());
        try {
            records.forEach(record -> all.add(Framing.isFramed(record.value()) ? unframed(record) : record));
        } catch (ClusterException e) {
            records.partitions()
                    .forEach(partition ->
                            seek(partition, records.records(partition).get(0).offset()));
            throw e;
        }
        return all;
    }

    /** One that cannot be read stays as it is, for its reader to skip. */
    private ConsumerRecord<byte[], byte[]> unframed(ConsumerRecord<byte[], byte[]> record) {
        Header type = record.headers().lastHeader(Framing.TYPE_HEADER);
        SchemaRegistry registry = cluster.registry();
        byte[] value;
        try {
            if (type != null && type.value() != null) {
                value = Framing.unframe(new String(type.value(), UTF_8), record.value());
            } else {
                value = registry == null
                        ? null
                        : registry.find(Framing.idOf(record.value())).toSingleObject(record.value());
            }
        } catch (IllegalArgumentException e) {
            return record;
        }
        return value == null
                ? record
                : new ConsumerRecord<>(
                        record.topic(),
                        record.partition(),
                        record.offset(),
                        record.timestamp(),
                        record.timestampType(),
                        record.serializedKeySize(),
                        value.length,
                        record.key(),
                        value,
                        record.headers(),
                        record.leaderEpoch());
    }

    /** Whether all that had been committed when it was opened has been read. */
    public boolean hasCaughtUp() {
        ends.entrySet().removeIf(end -> position(end.getKey()) >= end.getValue());
        return ends.isEmpty();
    }

    /** The offset of the next record to be read. */
    public long position(TopicPartition partition) {
        try {
            return consumer.position(partition);
        } catch (KafkaException e) {
            throw cluster.failure(e);
        }
    }

    boolean isAtEnd(TopicPartition partition) {
        return consumer.currentLag(partition).orElse(1) <= 0;
    }

    void setPaused(TopicPartition partition, boolean paused) {
        if (paused) {
            consumer.pause(List.of(partition));
        } else {
            consumer.resume(List.of(partition));
        }
    }

    @Override
    public void close() {
        stopListening.run();
        // An interrupted thread could not close the consumer's connections.
        boolean interrupted = Thread.interrupted();
        consumer.close(CloseOptions.timeout(Duration.ZERO));
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
