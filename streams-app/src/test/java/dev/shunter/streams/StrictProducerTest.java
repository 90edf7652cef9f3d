package dev.shunter.streams;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.junit.jupiter.api.Test;

class StrictProducerTest {
    @Test
    void aProducerThatWasToldToAbortIsFenced() {
        // It has no broker, so its own calls fail as not yet initialised.
        try (Producer<byte[], byte[]> producer =
                new RouterClients().getProducer(Map.of("bootstrap.servers", "127.0.0.1:1", "transactional.id", "t"))) {
            assertThatThrownBy(producer::beginTransaction).isInstanceOf(IllegalStateException.class);
            assertThatThrownBy(producer::abortTransaction).isInstanceOf(IllegalStateException.class);
            assertThatThrownBy(producer::beginTransaction).isInstanceOf(ProducerFencedException.class);
        }
    }
}
