package dev.shunter.streams.workarounds;

import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * A producer that begins no other transaction once it has aborted one.
 *
 * <p>All tasks of a thread share its transaction. When Kafka Streams 4.4 closes one task dirty during a rebalance, it can
 * abort that transaction and let the other tasks run on, with state and positions whose output has just been thrown
 * away. A producer that claims to be fenced makes it close them all, and rebuild them from what was committed.
 */
final class FencedAfterAbortProducer extends KafkaProducer<byte[], byte[]> {
    private volatile boolean aborted;
    private volatile boolean ended;
    private volatile boolean sendingOffsets;

    FencedAfterAbortProducer(Map<String, Object> config) {
        super(config, new ByteArraySerializer(), new ByteArraySerializer());
    }

    @Override
    public void beginTransaction() {
        if (aborted) {
            throw new ProducerFencedException(
                    "A transaction was aborted, so every task of this thread must be rebuilt");
        }
        super.beginTransaction();
        PollShortener.ofThisThread().setUncommitted(true);
    }

    /**
     * Makes the thread fail in its commit, now or at the next. Offsets name their topic by its id, and once that topic has been
     * made again Kafka 4.4 sends them for ever, so only closing the producer frees the thread.
     */
    void end() {
        ended = true;
        if (sendingOffsets) {
            close(Duration.ZERO);
        }
    }

    @Override
    public void sendOffsetsToTransaction(Map<TopicPartition, OffsetAndMetadata> offsets, ConsumerGroupMetadata group) {
        sendingOffsets = true;
        try {
            if (ended) {
                throw new WakeupException();
            }
            super.sendOffsetsToTransaction(offsets, group);
        } catch (RuntimeException e) {
            throw ended ? new WakeupException() : e;
        } finally {
            sendingOffsets = false;
        }
    }

    @Override
    public void commitTransaction() {
        PollShortener.ofThisThread().setUncommitted(false);
        super.commitTransaction();
        EndOfPoll.ofThisThread().committed();
    }

    @Override
    public void abortTransaction() {
        aborted = true;
        PollShortener.ofThisThread().setUncommitted(false);
        super.abortTransaction();
    }
}
