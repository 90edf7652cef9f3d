package dev.shunter.worker.logs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.host.ClockSteps;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.LogChunk;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Topic;
import dev.shunter.worker.launch.Order;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Publishes the runs' output on the logs topic. It reads the log files, on one thread and with a producer of its own, so a
 * job never waits for the broker, and a report never waits behind output.
 */
public final class LogShipper {
    private static final Logger LOG = LoggerFactory.getLogger(LogShipper.class);
    private static final long ROUND_MILLIS = 100;

    /** 4 MiB a second, for all the worker's jobs together. */
    private static final int BYTES_PER_ROUND = 400 * 1024;

    private static final int MAX_SHIPMENTS = 10_000;
    private static final Duration AFTER_REFUSAL = Duration.ofMinutes(1);

    private final Cluster cluster;
    private final long limit;
    private final BlockingQueue<Shipment> shipments = new LinkedBlockingQueue<>(MAX_SHIPMENTS);
    private final Thread thread = new Thread(this::keepShipping, "logs");
    private final AtomicBoolean warned = new AtomicBoolean();
    private volatile long refusedUntil = System.nanoTime();
    private volatile boolean closing;
    private volatile boolean clockStepped;
    private @Nullable KafkaProducer<byte[], byte[]> producer;

    /** @param limit the most bytes of one run, or 0 to publish none */
    public LogShipper(Cluster cluster, long limit) {
        this.cluster = cluster;
        this.limit = limit;
        thread.setDaemon(true);
    }

    public void start() {
        if (limit > 0) {
            thread.start();
        }
    }

    /** Before the run starts. Returns what must be told once it is over: see {@link Shipment#end}. */
    public LongConsumer follow(Order order, Path file, StreamMarks streams) {
        Shipment shipment = new Shipment(order, file, file.toFile().length(), limit, streams);
        return limit == 0 || !shipments.offer(shipment) ? size -> {} : shipment::end;
    }

    private void keepShipping() {
        Runnable stopListening = ClockSteps.listen(step -> clockStepped = true);
        try {
            while (!closing || !shipments.isEmpty()) {
                Thread.sleep(shipments.isEmpty() || !closing ? ROUND_MILLIS : ROUND_MILLIS / 10);
                shipRound();
            }
        } catch (InterruptedException | InterruptException e) {
            LOG.debug("Leaving some output unpublished", e);
        } finally {
            stopListening.run();
            if (producer != null) {
                producer.close(Thread.interrupted() ? Duration.ZERO : Cluster.PATIENCE);
            }
        }
    }

    /** The runs take turns, so that a noisy one does not hold up the others' output. */
    private void shipRound() {
        int bytes = 0;
        for (int quiet = 0; quiet < shipments.size() && bytes < BYTES_PER_ROUND; ) {
            Shipment shipment = shipments.remove();
            LogChunk chunk = shipment.next();
            if (!shipment.isDone() && !shipments.offer(shipment)) {
                LOG.debug("Dropping the rest of a run's output");
            }
            quiet = chunk == null ? quiet + 1 : 0;
            // A run that printed nothing needs no record to say so.
            if (chunk != null && (chunk.getPosition() > 0 || chunk.getData().hasRemaining())) {
                bytes += chunk.getData().remaining();
                send(chunk, shipment.timestamp(), shipment.isError(chunk));
            }
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback sees the failure.
    private void send(LogChunk chunk, long timestamp, boolean fromError) {
        if (System.nanoTime() - refusedUntil < 0) {
            return;
        }
        byte[] key = (chunk.getPool() + '\0' + chunk.getJob()).getBytes(UTF_8);
        ProducerRecord<byte[], byte[]> record =
                new ProducerRecord<>(cluster.name(Topic.LOGS), null, timestamp, key, Codec.AVRO.encode(chunk));
        if (fromError) {
            record.headers().add(Codec.ERROR_HEADER, new byte[0]);
        }
        try {
            producer().send(record, (written, error) -> {
                if (error != null && !closing) {
                    refused(cluster.failure(error));
                }
            });
        } catch (InterruptException e) {
            throw e;
        } catch (ClusterException | KafkaException e) {
            refused(cluster.failure(e));
            dropProducer();
        }
    }

    private void dropProducer() {
        if (producer != null) {
            producer.close(Duration.ZERO);
            producer = null;
        }
    }

    /** Made at the first output. While the broker is away it blocks, and the output waits in its files. */
    private KafkaProducer<byte[], byte[]> producer() {
        if (clockStepped) {
            clockStepped = false;
            dropProducer();
        }
        while (producer == null) {
            try {
                cluster.probe().requireTopic(Topic.LOGS);
                producer = cluster.producer(Map.of("buffer.memory", 4L << 20, "max.block.ms", Long.MAX_VALUE / 2));
            } catch (ClusterException e) {
                if (!e.isAbsence()) {
                    throw e;
                }
            }
        }
        return producer;
    }

    private void refused(RuntimeException cause) {
        refusedUntil = System.nanoTime() + AFTER_REFUSAL.toNanos();
        if (!warned.getAndSet(true)) {
            LOG.warn(
                    "Jobs' output stays on this host, so 'shunter logs' shows only its end: {}",
                    Text.printable(String.valueOf(cause.getMessage())));
        }
    }

    /** Once all runs are over. What is left gets a few seconds. */
    public void close() throws InterruptedException {
        closing = true;
        thread.join(Cluster.PATIENCE.toMillis());
        thread.interrupt();
    }
}
