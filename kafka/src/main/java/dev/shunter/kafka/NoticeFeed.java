package dev.shunter.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.schemas.Codec;
import dev.shunter.schemas.NoticeDetails;
import dev.shunter.schemas.Topic;
import java.io.Closeable;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;

/**
 * Reads the notices that the router has put on starts and completions. Its consumer group remembers which have been dealt with, and shares
 * them out if several routers run.
 */
public final class NoticeFeed implements Closeable {
    /** Ends the name of the consumer group, which begins with the topics' prefix. */
    public static final String GROUP = "-notices";

    /** Kafka forgets an idle group's offsets after a week, and the notices in the topics must not then be given again. */
    private static final Duration OLDEST = Duration.ofDays(6);

    /** Deals with one notice. It may wait. */
    public interface Handler {
        void accept(String pool, NoticeDetails notice) throws InterruptedException;
    }

    private final Cluster cluster;
    private final KafkaConsumer<byte[], byte[]> consumer;

    public NoticeFeed(Cluster cluster) {
        this.cluster = cluster;
        this.consumer = cluster.consumer(Map.of(
                "group.id",
                cluster.prefix() + GROUP,
                "enable.auto.commit",
                false,
                // A router that is killed and started again waits this long for its notices.
                "session.timeout.ms",
                10_000,
                "max.poll.interval.ms",
                Integer.MAX_VALUE,
                // Notices are rare and in no hurry, so a busy pool's events come in large batches.
                "fetch.min.bytes",
                1 << 20,
                "fetch.max.wait.ms",
                1000));
        consumer.subscribe(List.of(cluster.name(Topic.STARTS), cluster.name(Topic.COMPLETIONS)));
    }

    /** Throws {@link ClusterException}. A notice whose handler throws comes again to the next feed. */
    public void poll(Duration timeout, Handler handler) throws InterruptedException {
        try {
            ConsumerRecords<byte[], byte[]> records = consumer.poll(timeout);
            for (ConsumerRecord<byte[], byte[]> record : records) {
                if (TopicReader.details(record, Codec.NOTICE_HEADER) instanceof NoticeDetails notice
                        && notice.getHasProgram()
                        && cluster.clock().millis() - record.timestamp() < OLDEST.toMillis()) {
                    handler.accept(new String(record.key(), UTF_8), notice);
                    consumer.commitSync(Map.of(
                            new TopicPartition(record.topic(), record.partition()),
                            new OffsetAndMetadata(record.offset() + 1)));
                }
            }
            if (!records.isEmpty()) {
                consumer.commitSync();
            }
        } catch (InterruptException e) {
            throw e;
        } catch (KafkaException e) {
            throw cluster.failure(e);
        }
    }

    @Override
    public void close() {
        // An interrupted thread could not leave the group.
        boolean interrupted = Thread.interrupted();
        consumer.close(CloseOptions.timeout(Duration.ofSeconds(2)));
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
