package dev.shunter.streams;

import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.junit.jupiter.api.Test;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

class StrictClientsTest {
    @Test
    void aProducerThatHasAbortedIsFenced() {
        try (Producer<byte[], byte[]> producer = StrictClients.fencedByAbort(new MockProducer<>())) {
            producer.initTransactions();
            assertThatThrownBy(producer::commitTransaction).isInstanceOf(IllegalStateException.class);
            producer.beginTransaction();
            producer.commitTransaction();
            producer.beginTransaction();
            producer.abortTransaction();
            assertThatThrownBy(producer::beginTransaction).isInstanceOf(ProducerFencedException.class);
        }
    }
}
