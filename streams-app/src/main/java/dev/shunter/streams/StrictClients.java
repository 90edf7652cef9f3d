package dev.shunter.streams;

import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaClientSupplier;

/**
 * Kafka Streams' usual clients, but for one rule: a producer that has aborted a transaction begins no other.
 *
 * <p>All tasks of a thread share its transaction. When Kafka Streams 4.4 closes one task dirty during a rebalance, it can
 * abort that transaction and let the other tasks run on, with state and positions whose output has just been thrown
 * away. A producer that claims to be fenced makes it close them all, and rebuild them from what was committed.
 */
final class StrictClients implements KafkaClientSupplier {
    @Override
    public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
        return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer()) {
            private volatile boolean aborted;

            @Override
            public void abortTransaction() {
                aborted = true;
                super.abortTransaction();
            }

            @Override
            public void beginTransaction() {
                if (aborted) {
                    throw new ProducerFencedException(
                            "A transaction was aborted, so every task of this thread must be rebuilt");
                }
                super.beginTransaction();
            }
        };
    }

    @Override
    public Admin getAdmin(Map<String, Object> config) {
        return Admin.create(config);
    }

    @Override
    public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
        return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    @Override
    public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
        return getConsumer(config);
    }

    @Override
    public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> config) {
        return getConsumer(config);
    }
}
