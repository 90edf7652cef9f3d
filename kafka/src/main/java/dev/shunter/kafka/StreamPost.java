package dev.shunter.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.stream.Daemons;
import dev.shunter.api.stream.Frame;
import dev.shunter.api.stream.Link;
import dev.shunter.host.ClockSteps;
import dev.shunter.schemas.Topic;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries the frames of all of a process's streams over two topics, one for each direction. A record's key is its recipient's address.
 * Only workers can read what clients write, so a client proves its right to a stream simply by sending the secret along.
 */
public final class StreamPost implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(StreamPost.class);
    private static final String SECRET_HEADER = "shunter.secret";

    /** The API never sets it for a user, who has no right to any log but by its leave. */
    private static final String LOG_HEADER = "shunter.log";

    private static final Duration RECENT = Duration.ofSeconds(5);

    /**
     * A frame, and who has sent it.
     *
     * @param secret empty from a worker
     * @param forLog whether its sender may ask for any log
     */
    public record Letter(Frame frame, String secret, boolean forLog) {}

    private final Cluster cluster;
    private final Topic inbound;
    private final Topic outbound;
    private final Map<String, Consumer<Letter>> recipients = new ConcurrentHashMap<>();

    /** One for each partition that has had a recipient. */
    private final Map<Integer, Thread> readers = new HashMap<>();

    private final Runnable stopListening;
    private @Nullable KafkaProducer<byte[], byte[]> producer;
    private volatile long confirmedAt = System.nanoTime() - RECENT.toNanos();
    private volatile boolean closed;

    private StreamPost(Cluster cluster, Topic inbound, Topic outbound) {
        this.cluster = cluster;
        this.inbound = inbound;
        this.outbound = outbound;
        this.stopListening = ClockSteps.listen(step -> dropProducer());
    }

    /** It connects only once it is used. */
    public static StreamPost ofClients(Cluster cluster) {
        return new StreamPost(cluster, Topic.OUTPUT, Topic.INPUT);
    }

    public static StreamPost ofWorker(Cluster cluster) {
        return new StreamPost(cluster, Topic.INPUT, Topic.OUTPUT);
    }

    /** Other clients can read it, so it must not give the secret away. */
    private static String addressOf(String secret) {
        return DigestUtils.sha256Hex(secret).substring(0, 32);
    }

    /** A client's link to workers. Throws {@link ClusterException} if it may not write to them. */
    public Link toWorkers(String secret, boolean forLog, Consumer<Frame> receiver) {
        Runnable stop = listen(addressOf(secret), letter -> receiver.accept(letter.frame()));
        try {
            cluster.probe().requireWritable(outbound);
        } catch (ClusterException e) {
            stop.run();
            throw e;
        }
        return new Link() {
            @Override
            public void send(Frame frame) {
                ProducerRecord<byte[], byte[]> record = recordTo(frame.worker(), frame);
                record.headers().add(SECRET_HEADER, secret.getBytes(UTF_8));
                if (forLog) {
                    record.headers().add(LOG_HEADER, new byte[0]);
                }
                post(record);
            }

            @Override
            public void close() {
                stop.run();
            }
        };
    }

    /** A worker's link to the client that has this secret. */
    public Link toClient(String secret) {
        String address = addressOf(secret);
        return new Link() {
            @Override
            public void send(Frame frame) {
                post(recordTo(address, frame));
            }

            @Override
            public boolean isUp() {
                return System.nanoTime() - confirmedAt < RECENT.toNanos();
            }
        };
    }

    /** The recipient must not wait. Returns what ends the listening. */
    public synchronized Runnable listen(String address, Consumer<Letter> recipient) {
        readers.computeIfAbsent(partitionOf(address), this::startReader);
        recipients.put(address, recipient);
        return () -> recipients.remove(address, recipient);
    }

    private int partitionOf(String address) {
        return Cluster.partitionOf(address, cluster.probe().partitions());
    }

    private Thread startReader(int partition) {
        return Daemons.start("frames", () -> keepReading(new TopicPartition(cluster.name(inbound), partition)));
    }

    private void keepReading(TopicPartition partition) {
        while (!Thread.currentThread().isInterrupted()) {
            try (Cursor cursor = Cursor.ofFrames(cluster)) {
                cursor.open(List.of(partition), From.NOW);
                while (!closed) {
                    cursor.poll(RECENT, this::deliver);
                }
                return;
            } catch (ClusterException | KafkaException e) {
                LOG.debug("Cannot read {} for now", partition, e);
                LockSupport.parkNanos(Duration.ofSeconds(1).toNanos());
            }
        }
    }

    private void deliver(ConsumerRecord<byte[], byte[]> record) {
        Consumer<Letter> recipient =
                record.key() == null || record.value() == null ? null : recipients.get(new String(record.key(), UTF_8));
        if (recipient != null) {
            Header secret = record.headers().lastHeader(SECRET_HEADER);
            try {
                recipient.accept(new Letter(
                        Frame.read(new DataInputStream(new ByteArrayInputStream(record.value()))),
                        secret == null || secret.value() == null ? "" : new String(secret.value(), UTF_8),
                        record.headers().lastHeader(LOG_HEADER) != null));
            } catch (IOException e) {
                LOG.debug("Skipping a record of {}", record.topic(), e);
            }
        }
    }

    private ProducerRecord<byte[], byte[]> recordTo(String address, Frame frame) {
        return new ProducerRecord<>(
                cluster.name(outbound), partitionOf(address), address.getBytes(UTF_8), frame.toBytes());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A frame that is lost is asked for again.
    private void post(ProducerRecord<byte[], byte[]> record) {
        try {
            producer().send(record, (written, error) -> {
                if (error == null) {
                    confirmedAt = System.nanoTime();
                }
            });
        } catch (ClusterException | KafkaException | IllegalStateException e) {
            LOG.debug("Cannot send a frame", e);
        }
    }

    /** The streams see to losses themselves, so it tries nothing twice and waits for no replica. */
    private synchronized KafkaProducer<byte[], byte[]> producer() {
        if (closed) {
            throw new IllegalStateException("it is closed");
        } else if (producer == null) {
            producer = cluster.producer(Map.ofEntries(
                    Map.entry("acks", "1"),
                    Map.entry("enable.idempotence", false),
                    Map.entry("retries", 0),
                    Map.entry("max.in.flight.requests.per.connection", 5),
                    Map.entry("request.timeout.ms", 10_000),
                    Map.entry("delivery.timeout.ms", 10_000),
                    Map.entry("max.block.ms", 1000),
                    Map.entry("linger.ms", 0),
                    Map.entry("batch.size", 320 << 10),
                    Map.entry("buffer.memory", 3 << 20),
                    Map.entry("send.buffer.bytes", -1),
                    Map.entry("compression.type", "none")));
        }
        return producer;
    }

    private synchronized void dropProducer() {
        if (producer != null) {
            producer.close(closed ? Duration.ofSeconds(1) : Duration.ZERO);
            producer = null;
        }
    }

    /** For a cluster that has been put back from a backup, whose state Kafka's clients would take for out of date. */
    public synchronized void reconnect() {
        dropProducer();
        readers.values().forEach(Thread::interrupt);
        readers.replaceAll((partition, old) -> startReader(partition));
    }

    @Override
    public synchronized void close() {
        closed = true;
        stopListening.run();
        readers.values().forEach(Thread::interrupt);
        dropProducer();
    }
}
