package dev.shunter.streams.workarounds;

import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.jspecify.annotations.Nullable;

/** Kafka Streams' usual clients, but with a {@link FencedAfterAbortProducer}, and polls that the thread's {@link PollShortener} cuts short. */
public final class RouterClients implements KafkaClientSupplier {
    /** A stream thread that takes a standby task over stands still until the restoring thread's poll has ended. */
    private static final Duration LONGEST_RESTORE_POLL = Duration.ofMillis(50);

    private final Clock clock = Clock.systemUTC();
    private final Set<Consumer<?, ?>> consumers = ConcurrentHashMap.newKeySet();
    private final Set<FencedAfterAbortProducer> producers =
            Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    @SuppressWarnings("ThreadLocalUsage") // A process has one router, but for tests.
    private final ThreadLocal<Consumer<?, ?>> lastPolled = new ThreadLocal<>();

    /**
     * On the stream thread that has the partition, before it has read any of it. If the broker's log ended sooner in that epoch,
     * the consumer goes back to that end by itself.
     */
    public void seek(TopicPartition partition, long offset, int epoch) {
        lastPolled
                .get()
                .seek(partition, new OffsetAndMetadata(offset, epoch < 0 ? Optional.empty() : Optional.of(epoch), ""));
    }

    /** Makes every stream thread fail at once, even one that waits in a poll or a commit. What it has not committed is thrown away. */
    public void endThreads() {
        consumers.forEach(Consumer::wakeup);
        List.copyOf(producers).forEach(FencedAfterAbortProducer::end);
    }

    /** Whether that is why a thread has failed. */
    public static boolean wasEnded(@Nullable Throwable error) {
        return error != null && (error instanceof WakeupException || wasEnded(error.getCause()));
    }

    @Override
    public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
        FencedAfterAbortProducer producer = new FencedAfterAbortProducer(config);
        producers.add(producer);
        return producer;
    }

    @Override
    public Admin getAdmin(Map<String, Object> config) {
        return Admin.create(config);
    }

    @Override
    public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
        Consumer<byte[], byte[]> consumer =
                new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer()) {
                    @Override
                    public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
                        lastPolled.set(this);
                        // Kafka Streams pauses a partition while its task is being restored.
                        boolean restoring = !paused().isEmpty();
                        ConsumerRecords<byte[], byte[]> records =
                                super.poll(PollShortener.ofThisThread().shorten(timeout, restoring, clock.millis()));
                        EndOfPoll.ofThisThread().polled(records.count());
                        LeaderEpochs.mark(records);
                        return records;
                    }

                    @Override
                    public void close(CloseOptions options) {
                        consumers.remove(this);
                        super.close(options);
                    }
                };
        consumers.add(consumer);
        return consumer;
    }

    @Override
    public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
        return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer()) {
            @Override
            public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
                return super.poll(Collections.min(List.of(timeout, LONGEST_RESTORE_POLL)));
            }
        };
    }

    @Override
    public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> config) {
        return getRestoreConsumer(config);
    }
}
