package dev.shunter.streams;

import org.apache.kafka.clients.admin.Admin;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import java.util.Map;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.errors.ProducerFencedException;
import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import org.apache.kafka.clients.consumer.Consumer;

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
        return fencedByAbort(new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer()));
    }

    @SuppressWarnings("unchecked")
    static Producer<byte[], byte[]> fencedByAbort(Producer<byte[], byte[]> producer) {
        AtomicBoolean aborted = new AtomicBoolean();
        InvocationHandler guard = (proxy, method, arguments) -> {
            if (method.getName().equals("abortTransaction")) {
                aborted.set(true);
            } else if (aborted.get() && method.getName().equals("beginTransaction")) {
                throw new ProducerFencedException("A transaction was aborted, so every task of this thread must be rebuilt");
            }
            try {
                return method.invoke(producer, arguments);
            } catch (InvocationTargetException e) {
                throw requireNonNull(e.getCause());
            }
        };
        return (Producer<byte[], byte[]>) Proxy.newProxyInstance(Producer.class.getClassLoader(), new Class<?>[] {Producer.class}, guard);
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
