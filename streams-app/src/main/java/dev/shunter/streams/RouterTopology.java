package dev.shunter.streams;

import dev.shunter.schemas.Topic;
import dev.shunter.streams.store.RouterStores;
import dev.shunter.streams.workarounds.PreCommitHook;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.Topology;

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

    private static final String INPUTS = "inputs";
    private static final String ROUTER = "router";

    private RouterTopology() {}

    static Topology build(String prefix, int partitions, RouterSettings settings) {
        ByteArrayDeserializer in = new ByteArrayDeserializer();
        ByteArraySerializer out = new ByteArraySerializer();

        PreCommitHook preCommit = new PreCommitHook();

        Topology topology = new Topology()
                .addSource(INPUTS, in, in, Topic.ARRIVALS.named(prefix), Topic.REPORTS.named(prefix))
                .addProcessor(ROUTER, () -> new RouterProcessor(prefix, partitions, settings, preCommit), INPUTS)
                .addStateStore(preCommit.store(), ROUTER)
                .addStateStore(RouterStores.pools(), ROUTER)
                .addStateStore(RouterStores.finished(settings.duplicateWindow()), ROUTER);
        for (Topic topic : Topic.values()) {
            topology.addSink(topic.name(), topic.named(prefix), out, out, ROUTER);
        }
        return topology;
    }
}
