package dev.shunter.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Environment;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Writes inputs to their topics, keyed by pool. It is thread-safe, and keeps the order of each pool's records. */
public final class Publisher implements AutoCloseable {
    private final Cluster cluster;
    private final DatingProducer producer;
    private final Map<Topic, String> names = new EnumMap<>(Topic.class);
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

    /** Kafka's own class for this is not public API. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record PlainHeader(String key, byte[] value) implements Header {}

    public Publisher(Cluster cluster) {
        this(cluster, Map.of());
    }

    /** For records that come one at a time, and that something waits for. */
    public static Publisher prompt(Cluster cluster) {
        return new Publisher(cluster, Map.of("linger.ms", 0));
    }

    private Publisher(Cluster cluster, Map<String, Object> settings) {
        this.cluster = cluster;
        Stream.of(Topic.values()).forEach(topic -> names.put(topic, cluster.name(topic)));
        this.producer = new DatingProducer(() -> cluster.producer(settings), cluster.clock());
    }

    public void send(SpecificRecordBase record) {
        send(Topic.of(record), record, written -> {});
    }

    /** With more in a header, which a router that does not know it passes over. */
    public void send(
            SpecificRecordBase record, String header, SpecificRecordBase more, Consumer<RecordMetadata> onWritten) {
        send(Topic.of(record), record, List.of(new PlainHeader(header, Codec.AVRO.encode(more))), onWritten);
    }

    /** Sends without waiting. If this record or an earlier one fails, {@link #check} and later sends throw. */
    public void send(Topic topic, SpecificRecordBase record, Consumer<RecordMetadata> onWritten) {
        send(topic, record, List.of(), onWritten);
    }

    private void send(
            Topic topic, SpecificRecordBase record, List<Header> headers, Consumer<RecordMetadata> onWritten) {
        check();
        byte[] key = requireNonNull(Records.pool(record)).getBytes(UTF_8);
        try {
            producer.send(
                    new ProducerRecord<>(names.get(topic), null, key, Codec.AVRO.encode(record), headers),
                    (written, error) -> {
                        if (error == null) {
                            onWritten.accept(written);
                        } else {
                            failure.compareAndSet(null, error);
                        }
                    });
        } catch (KafkaException e) {
            throw cluster.failure(e);
        }
    }

    /** Writes it to its pool's partition. Returns the offset, once the broker has it. */
    public long put(Environment environment) {
        return await(
                write(new ProducerRecord<>(
                        names.get(Topic.ENVIRONMENTS),
                        Cluster.partitionOf(
                                environment.getPool(), cluster.probe().partitions()),
                        (environment.getPool() + '\0' + environment.getId()).getBytes(UTF_8),
                        Codec.AVRO.encode(environment))),
                "the jobs' variables");
    }

    /** Writes empty records to the first partition of the numbers topic. Returns their offsets, once the broker has them. */
    public LongSummaryStatistics putNumbers(int count) {
        ProducerRecord<byte[], byte[]> empty = new ProducerRecord<>(names.get(Topic.NUMBERS), 0, null, new byte[0]);
        return Stream.generate(() -> write(empty)).limit(count).toList().stream()
                .mapToLong(offset -> await(offset, "a job number"))
                .summaryStatistics();
    }

    private CompletableFuture<Long> write(ProducerRecord<byte[], byte[]> record) {
        CompletableFuture<Long> offset = new CompletableFuture<>();
        try {
            producer.send(record, (written, error) -> {
                if (error == null) {
                    offset.complete(written.offset());
                } else {
                    offset.completeExceptionally(error);
                }
            });
        } catch (KafkaException e) {
            throw cluster.failure(e);
        }
        return offset;
    }

    private long await(CompletableFuture<Long> offset, String what) {
        long at = cluster.await(offset.completeOnTimeout(-1L, Cluster.PATIENCE.toMillis(), TimeUnit.MILLISECONDS));
        if (at < 0) {
            throw ClusterException.absence("the broker at " + cluster.bootstrapServers() + " has not confirmed " + what
                    + ", so no job was sent");
        }
        return at;
    }

    /** Throws {@link ClusterException} if a record could not be written. */
    public void check() {
        Exception error = failure.get();
        if (error != null) {
            throw cluster.failure(error);
        }
    }

    /** Gives unsent records a few seconds. */
    @Override
    public void close() {
        close(Cluster.PATIENCE);
    }

    /** Waits this long at most for unsent records. */
    public void close(Duration timeout) {
        producer.close(timeout);
    }
}
