package dev.shunter.streams.workarounds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.Test;

class PreCommitHookIT extends StreamsTest {
    @Test
    void theActionRunsOnceForATransactionAndInsideIt() {
        createTopics(1);
        PreCommitHook hook = new PreCommitHook();
        List<String> processed = new CopyOnWriteArrayList<>();
        Topology topology = topology((context, value) -> {
                    processed.add(value);
                    KeyValueStore<String, String> store = context.getStateStore("saved");
                    hook.request(context, () -> store.put("so far", String.join(" ", processed)));
                    if (value.equals("c")) {
                        context.commit();
                    }
                })
                .addStateStore(hook.store(), "copy")
                .addStateStore(
                        Stores.keyValueStoreBuilder(
                                Stores.inMemoryKeyValueStore("saved"), Serdes.String(), Serdes.String()),
                        "copy");
        Stream.of("a", "b", "c").forEach(value -> send(0, value));
        start(
                "a",
                topology,
                USUAL_CLIENTS,
                Map.of("commit.interval.ms", 50_000, "producer.transaction.timeout.ms", 60_000));
        committedUpTo("c");

        TopicPartition changelog = new TopicPartition(cluster.prefix() + "-saved-changelog", 0);
        List<String> saved = new ArrayList<>();
        try (KafkaConsumer<String, String> reader = new KafkaConsumer<>(
                Map.of(
                        "bootstrap.servers",
                        cluster.bootstrapServers(),
                        "isolation.level",
                        "read_committed",
                        "auto.offset.reset",
                        "earliest"),
                new StringDeserializer(),
                new StringDeserializer())) {
            reader.assign(List.of(changelog));
            // The next commit is most of a minute away, so a write that missed this transaction would not be seen in
            // time.
            await().pollInSameThread().atMost(Duration.ofSeconds(20)).until(() -> {
                reader.poll(Duration.ofMillis(50)).forEach(record -> saved.add(record.value()));
                return saved.contains("a b c");
            });
        }
        // A thread's very first commit may come after any record.
        assertThat(saved).hasSizeLessThan(3);
    }
}
