package dev.shunter.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.Cluster;
import dev.shunter.schemas.Heartbeat;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.hosting.Partition;
import dev.shunter.streams.hosting.RegistryBuffer;
import dev.shunter.streams.records.Encoder;
import dev.shunter.streams.records.Envelope;
import dev.shunter.streams.records.Input;
import dev.shunter.streams.records.Outbox;
import dev.shunter.streams.workarounds.EndOfPoll;
import dev.shunter.streams.workarounds.LeaderEpochs;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Takes one partition's inputs to their pools, and wakes the pools when they have work that no input will prompt. */
final class RouterProcessor extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
    private final RouterTopology.Parts parts;
    private final String environmentsTopic;
    private @Nullable RegistryBuffer registryBuffer;
    private @Nullable Outbox outbox;
    private @Nullable Partition partition;
    /** A job comes a moment behind its variables. Those may have had a commit of their own, which must not delay its answer. */
    private boolean followsEnvironment;

    RouterProcessor(RouterTopology.Parts parts) {
        this.parts = parts;
        this.environmentsTopic = Topic.ENVIRONMENTS.named(parts.prefix());
    }

    /** Also runs after a rebalance or an aborted transaction, when all that is in memory may be ahead of the store. */
    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        super.init(context);
        RouterSettings settings = parts.settings();

        outbox = new Outbox(
                context,
                parts.prefix(),
                new Encoder(
                        settings.wire(),
                        settings.framed() ? parts.registry() : null,
                        parts.topics().largestRecords()));
        partition = new Partition(
                context,
                parts.topics().partitions(),
                outbox,
                settings.duplicateWindow(),
                settings.keepVariables(),
                settings.notifies(),
                parts.proofs(),
                parts.preCommit(),
                parts.inputs());
        partition.restore();
        registryBuffer = new RegistryBuffer(context, parts.registry(), outbox, envelope -> route(envelope, null));
        registryBuffer.restore();
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        EndOfPoll.ofThisThread().countRecord();
        RecordMetadata place = context().recordMetadata().orElseThrow();
        if (place.topic().equals(environmentsTopic)) {
            if (record.key() != null && record.value() != null) {
                requireNonNull(partition).sawEnvironment(new String(record.key(), UTF_8));
                followsEnvironment = true;
            }
            return;
        }
        Envelope envelope = Envelope.of(record, place, parts.prefix());
        if (requireNonNull(partition).advanceTo(envelope.topic(), place.offset(), LeaderEpochs.of(record.headers()))
                && (requireNonNull(registryBuffer).take(envelope) || route(envelope, record.key()))) {
            partition.savePosition();
        }
        partition.commits().afterWork(envelope.topic() == Topic.REPORTS || followsEnvironment);
        followsEnvironment = false;
    }

    /** Returns false for a heartbeat. To read one twice does no harm, and an idle router should write nothing. */
    private boolean route(Envelope envelope, byte @Nullable [] key) {
        Input input;
        try {
            input = Input.read(envelope, key);
        } catch (Input.Unreadable e) {
            requireNonNull(outbox).reject(envelope, key, e);
            return true;
        }
        if (Cluster.partitionOf(input.pool(), parts.topics().partitions())
                != context().taskId().partition()) {
            // It had no key, or its producer hashes keys otherwise, as librdkafka does. Only such records pay a hop.
            requireNonNull(outbox).reroute(input);
            return true;
        }
        requireNonNull(partition).accept(input);

        return !(input.message() instanceof Heartbeat);
    }

    @Override
    public void close() {
        if (partition != null) {
            partition.close();
        }
        if (registryBuffer != null) {
            registryBuffer.close();
        }
        partition = null;
    }
}
