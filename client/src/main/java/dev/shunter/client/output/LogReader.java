package dev.shunter.client.output;

import dev.shunter.client.jobs.ListedPool;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.Cursor;
import dev.shunter.kafka.From;
import dev.shunter.kafka.TopicReader;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.LogChunk;
import dev.shunter.schemas.Topic;
import java.io.Closeable;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Reads what workers have published of one job's output, or of an array's. */
public final class LogReader implements Closeable {
    /** A chunk's timestamp is counted from its start event's, which is a little after the start. Routers' clocks may differ. */
    private static final long SLACK_MILLIS = 5000;

    /** Takes a chunk, its timestamp, and whether it is from standard error. */
    @FunctionalInterface
    public interface Handler {
        void accept(LogChunk chunk, Instant at, boolean error);
    }

    private final ListedPool pool;
    private final Predicate<String> wanted;
    private final Cursor cursor;

    /**
     * Throws {@link ClusterException}, which says what to do, if the topic cannot be read.
     *
     * @param since no run of interest started before this
     */
    public LogReader(ListedPool pool, String id, boolean isArray, Instant since) {
        Cluster cluster = pool.cluster();
        cluster.probe().requireTopic(Topic.LOGS);
        this.pool = pool;
        this.wanted = job -> id.equals(isArray ? ListedJob.arrayLike(job) : job);
        this.cursor = new Cursor(cluster);
        try {
            cursor.open(
                    (isArray
                                    ? IntStream.range(0, cluster.probe().partitions())
                                    : IntStream.of(Cluster.partitionOf(
                                            pool.name() + '\0' + id,
                                            cluster.probe().partitions())))
                            .mapToObj(partition -> new TopicPartition(cluster.name(Topic.LOGS), partition))
                            .toList(),
                    new From.Time(since.toEpochMilli() - SLACK_MILLIS));
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Whether all that had been published when this reader was made has been read. */
    public boolean hasCaughtUp() {
        return cursor.hasCaughtUp();
    }

    /** Waits a moment for more. */
    public void poll(Handler out) {
        Consumer<ConsumerRecord<byte[], byte[]>> take = record -> {
            String job = pool.jobOf(record);
            if (job != null
                    && wanted.test(job)
                    && TopicReader.decode(Topic.LOGS, record.value()) instanceof LogChunk chunk) {
                out.accept(
                        chunk,
                        Instant.ofEpochMilli(record.timestamp()),
                        record.headers().lastHeader(Codec.ERROR_HEADER) != null);
            }
        };
        if (hasCaughtUp()) {
            cursor.poll(Duration.ofMillis(100), take);
        } else {
            cursor.pollTowardsEnd(take);
        }
    }

    static byte[] bytesOf(LogChunk chunk) {
        byte[] bytes = new byte[chunk.getData().remaining()];
        chunk.getData().duplicate().get(bytes);
        return bytes;
    }

    @Override
    public void close() {
        cursor.close();
    }
}
