package dev.shunter.streams.workarounds;

import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.errors.ProducerFencedException;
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
