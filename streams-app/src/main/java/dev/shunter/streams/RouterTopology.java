package dev.shunter.streams;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.registry.SchemaRegistry;
import dev.shunter.launch.Proofs;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.hosting.InputTopics;
import dev.shunter.streams.store.RouterStores;
import dev.shunter.streams.topics.TopicLayout;
import dev.shunter.streams.workarounds.PreCommitHook;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The whole topology. One processor for each partition hosts that partition's pools.
 *
 * <pre>
 * arrivals ------+                 +-- assignments, starts, completions, rejections, status, estimates, jobs
 * reports -------+---- router -----+-- arrivals, reports: a record that reached the wrong partition
 * environments --+       |         +-- environments: tombstones
 * (keys only)     pools, finished
 * </pre>
 *
 * Keys and values stay bytes up to the processor, which can then reject a record and still quote it.
 */
final class RouterTopology {

    private static final String INPUTS = "inputs";
    private static final String ROUTER = "router";

    /** What the processors of all partitions share. */
    record Parts(
            String prefix,
            TopicLayout topics,
            RouterSettings settings,
            @Nullable SchemaRegistry registry,
            @Nullable Proofs proofs,
            InputTopics inputs,
            PreCommitHook preCommit) {}

    private RouterTopology() {}

    static Topology build(Parts parts) {
        return build(parts, () -> new RouterProcessor(parts));
    }

    @SuppressWarnings("removal") // StreamPartitioner's one abstract method is deprecated, yet must be implemented.
    static Topology build(Parts parts, ProcessorSupplier<byte[], byte[], byte[], byte[]> routers) {
        String prefix = parts.prefix;
        ByteArrayDeserializer in = new ByteArrayDeserializer();
        ByteArraySerializer out = new ByteArraySerializer();

        String[] inputs = Stream.of(Topic.ARRIVALS, Topic.REPORTS, Topic.ENVIRONMENTS)
                .map(topic -> topic.named(prefix))
                .toArray(String[]::new);
        Topology topology = new Topology()
                .addSource(INPUTS, in, in, inputs)
                .addProcessor(ROUTER, routers, INPUTS)
                .addStateStore(parts.preCommit.store(), ROUTER)
                .addStateStore(RouterStores.pools(), ROUTER)
                .addStateStore(RouterStores.finished(parts.settings.duplicateWindow()), ROUTER);
        for (Topic topic : EnumSet.complementOf(EnumSet.copyOf(Topic.PAST_THE_ROUTER))) {
            topology.addSink(
                    topic.name(),
                    topic.named(prefix),
                    out,
                    out,
                    topic == Topic.ESTIMATES || topic == Topic.JOBS || topic == Topic.ENVIRONMENTS
                            ? RouterTopology::byPool
                            : null,
                    ROUTER);
        }
        return topology;
    }

    /** For a key that has a zero byte and more behind its pool's name. */
    private static Optional<Set<Integer>> byPool(String topic, byte[] key, byte[] value, int partitions) {
        String text = new String(key, UTF_8);
        return Optional.of(Set.of(Cluster.partitionOf(text.substring(0, text.indexOf('\0')), partitions)));
    }
}
