package dev.shunter.streams.workarounds;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.internals.DefaultKafkaClientSupplier;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.Test;

class PollShortenerIT extends StreamsTest {
    private static final Duration USUAL_POLL = Duration.ofMinutes(10);
    private static final Map<String, Object> SETTINGS =
            Map.of("poll.ms", USUAL_POLL.toMillis(), "commit.interval.ms", 500);

    /** Once this fails, Kafka wakes for its own timers, and {@link PollShortener} can go. */
    @Test
    void kafkaAsksForItsWholePollThoughATimerIsDueSooner() {
        createTopics(1);
        AtomicBoolean timerIsSet = new AtomicBoolean();
        CompletableFuture<Duration> asked = new CompletableFuture<>();
        KafkaClientSupplier probe = new DefaultKafkaClientSupplier() {
            @Override
            public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
                return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer()) {
                    @Override
                    public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
                        if (timerIsSet.get()) {
                            asked.complete(timeout);
                        }
                        return super.poll(Duration.ofMillis(20));
                    }
                };
            }
        };
        send(0, "a");
        start(
                "a",
                topology((context, value) -> {
                    timerIsSet.set(true);
                    context.schedule(Duration.ofSeconds(1), PunctuationType.WALL_CLOCK_TIME, now -> {});
                }),
                probe,
                SETTINGS);
        assertThat(asked).succeedsWithin(Duration.ofMinutes(1)).isEqualTo(USUAL_POLL);
    }

    /** It fails if tasks and clients stop sharing a thread, or a task that is being restored is no longer paused. */
    @Test
    void oursRestoresCommitsAndFiresATimerWithinOneUsualPoll() {
        createTopics(1);
        Topology topology = topology((context, value) -> {
                    if (value.equals("set")) {
                        PollShortener.ofThisThread().wakeBy(this, context.currentSystemTimeMs() + 1000);
                        context.schedule(
                                Duration.ofSeconds(1),
                                PunctuationType.WALL_CLOCK_TIME,
                                now -> context.forward(new Record<>("timer", "timer", now)));
                    }
                })
                .addStateStore(
                        Stores.keyValueStoreBuilder(
                                Stores.inMemoryKeyValueStore("s"), Serdes.String(), Serdes.String()),
                        "copy");
        send(0, "a");
        start("a", topology, oursOnceAssigned(), SETTINGS);
        committedUpTo("a");
        send(0, "b");
        committedUpTo("b");
        // The deadline is never cleared, so the polls stay brief, and the thread can be stopped.
        send(0, "set");
        assertThat(committedUpTo("timer")).startsWith("a", "b", "set");
    }

    /** The poll in which a thread first joins its group runs its whole length, with our clients as with any. */
    private static KafkaClientSupplier oursOnceAssigned() {
        RouterClients ours = new RouterClients();
        return new DefaultKafkaClientSupplier() {
            @Override
            public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
                return ours.getProducer(config);
            }

            @Override
            public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
                return ours.getRestoreConsumer(config);
            }

            @Override
            @SuppressWarnings("unchecked")
            public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
                Consumer<byte[], byte[]> consumer = ours.getConsumer(config);
                return (Consumer<byte[], byte[]>) Proxy.newProxyInstance(
                        getClass().getClassLoader(),
                        new Class<?>[] {Consumer.class},
                        (proxy, method, arguments) -> method.getName().equals("poll")
                                        && consumer.assignment().isEmpty()
                                ? consumer.poll(Duration.ofMillis(20))
                                : method.invoke(consumer, arguments));
            }
        };
    }
}
