package dev.shunter.streams.workarounds;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.junit.jupiter.api.Test;

class EmptyIsNotCorruptIT extends StreamsTest {
    /** Once this fails, Kafka has mended the fault and {@link EmptyIsNotCorrupt} can go. */
    @Test
    void kafkaWipesATaskWhoseWindowStoreIsEmpty() throws IOException {
        assertThat(survivesARestart(UnaryOperator.identity())).isFalse();
    }

    @Test
    void oursIsKept() throws IOException {
        assertThat(survivesARestart(EmptyIsNotCorrupt::new)).isTrue();
    }

    private boolean survivesARestart(UnaryOperator<WindowBytesStoreSupplier> wrapper) throws IOException {
        createTopics(1);
        Topology topology = topology((context, value) -> context.<KeyValueStore<String, String>>getStateStore("other")
                        .put(value, value))
                .addStateStore(
                        Stores.keyValueStoreBuilder(
                                Stores.persistentKeyValueStore("other"), Serdes.String(), Serdes.String()),
                        "copy")
                .addStateStore(
                        Stores.windowStoreBuilder(
                                wrapper.apply(Stores.persistentWindowStore(
                                        "empty", Duration.ofDays(1), Duration.ofMillis(1), false)),
                                Serdes.String(),
                                Serdes.String()),
                        "copy");
        KafkaStreams first = start("a", topology, USUAL_CLIENTS, Map.of());
        send(0, "before");
        committedUpTo("before");
        stop(first);
        Path witness = Files.createFile(directory.resolve("a/" + cluster.prefix() + "/0_0/witness"));

        start("a", topology, USUAL_CLIENTS, Map.of());
        send(0, "after");
        committedUpTo("after");
        return Files.exists(witness);
    }
}
