package dev.shunter.streams;

import dev.shunter.schemas.Topic;
import java.time.Duration;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.state.Stores;

/**
 * The whole topology. One processor for each partition hosts that partition's pools.
 *
 * <pre>
 * arrivals --+                 +-- assignments, starts, completions, rejections, status
 *            +---- router -----+
 * reports ---+       |         +-- arrivals, reports: a record that reached the wrong partition
 *            pools, finished
 * </pre>
 *
 * Keys and values stay bytes up to the processor, which can then reject a record and still quote it.
 */
final class RouterTopology {
    /** In memory: one entry for each pool, machine and unfinished job. */
    static final String POOLS = "pools";
    /** On disk: the ids of live jobs that finished within the duplicate window, which may be many millions. */
    static final String FINISHED = "finished";

    private static final String INPUTS = "inputs";
    private static final String ROUTER = "router";

    private RouterTopology() {}

    static Topology build(String prefix, int partitions, RouterSettings settings) {
        ByteArrayDeserializer in = new ByteArrayDeserializer();
        ByteArraySerializer out = new ByteArraySerializer();

        BeforeCommit beforeCommit = new BeforeCommit();

        Topology topology = new Topology()
                .addSource(INPUTS, in, in, Topic.ARRIVALS.named(prefix), Topic.REPORTS.named(prefix))
                .addProcessor(ROUTER, () -> new RouterProcessor(prefix, partitions, settings, beforeCommit), INPUTS)
                .addStateStore(beforeCommit.store(), ROUTER)
                .addStateStore(
                        Stores.keyValueStoreBuilder(
                                Stores.inMemoryKeyValueStore(POOLS), Serdes.Bytes(), Serdes.ByteArray()),
                        ROUTER)
                .addStateStore(
                        Stores.windowStoreBuilder(
                                new MayBeEmpty(Stores.persistentWindowStore(
                                        FINISHED, settings.duplicateWindow(), Duration.ofMillis(1), false)),
                                Serdes.Bytes(),
                                Serdes.ByteArray()),
                        ROUTER);
        for (Topic topic : Topic.values()) {
            topology.addSink(topic.name(), topic.named(prefix), out, out, ROUTER);
        }
        return topology;
    }
}
