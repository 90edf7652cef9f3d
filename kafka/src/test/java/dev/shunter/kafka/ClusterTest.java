package dev.shunter.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.apache.kafka.clients.producer.internals.BuiltInPartitioner;
import org.junit.jupiter.api.Test;

class ClusterTest {
    @Test
    void aPoolLivesWhereKafkasProducerPutsItsName() {
        Random random = new Random(1);
        for (int i = 0; i < 2000; i++) {
            String pool = new String(random.ints(1 + i % 20, ' ', 0x500).toArray(), 0, 1 + i % 20);
            int partitions = 1 + random.nextInt(1000);
            assertThat(Cluster.partitionOf(pool, partitions))
                    .isEqualTo(BuiltInPartitioner.partitionForKey(pool.getBytes(UTF_8), partitions));
        }
    }
}
