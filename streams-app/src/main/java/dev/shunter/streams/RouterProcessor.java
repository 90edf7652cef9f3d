package dev.shunter.streams;

import static java.util.Objects.requireNonNull;

import dev.shunter.client.Cluster;
import dev.shunter.client.registry.SchemaRegistry;
import dev.shunter.schemas.Finished;
import dev.shunter.streams.hosting.Partition;
import dev.shunter.streams.hosting.RegistryBuffer;
import dev.shunter.streams.records.Encoder;
import dev.shunter.streams.records.Envelope;
import dev.shunter.streams.records.Input;
import dev.shunter.streams.records.Outbox;
import dev.shunter.streams.topics.TopicLayout;
import dev.shunter.streams.workarounds.EndOfPoll;
import dev.shunter.streams.workarounds.PreCommitHook;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Takes one partition's inputs to their pools, and wakes the pools when they have work that no input will prompt. */
final class RouterProcessor extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
    private final String prefix;
    private final TopicLayout topics;
    private final RouterSettings settings;
    private final PreCommitHook preCommit;

    private final @Nullable SchemaRegistry registry;
    private @Nullable RegistryBuffer registryBuffer;
    private @Nullable Outbox outbox;
    private @Nullable Partition partition;
    private boolean commitsEarly;

    RouterProcessor(
            String prefix,
            TopicLayout topics,
            RouterSettings settings,
            PreCommitHook preCommit,
            @Nullable SchemaRegistry registry) {
        this.registry = registry;
        this.preCommit = preCommit;
        this.prefix = prefix;
        this.topics = topics;
        this.settings = settings;
    }

    /** Also runs after a rebalance or an aborted transaction, when all that is in memory may be ahead of the store. */
    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        super.init(context);
        // A longer interval is a wish for fewer commits.
        commitsEarly = Long.parseLong(String.valueOf(context.appConfigs().get("commit.interval.ms")))
                <= RouterSettings.LIVE_COMMIT_INTERVAL.toMillis();
        outbox = new Outbox(
                context, prefix, new Encoder(settings.wire(), settings.framed() ? registry : null, topics.usable()));
        partition = new Partition(context, outbox, settings.duplicateWindow(), preCommit);
        partition.restore(topics.partitions());
        registryBuffer = new RegistryBuffer(context, registry, outbox, envelope -> route(envelope, null, false));
        registryBuffer.restore();
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        boolean endOfPoll = EndOfPoll.ofThisThread().followsThisRecord();
        Envelope envelope = Envelope.of(record, context().recordMetadata().orElseThrow(), prefix);
        if (!requireNonNull(registryBuffer).take(envelope)) {
            route(envelope, record.key(), endOfPoll);
        }
    }

    private void route(Envelope envelope, byte @Nullable [] key, boolean endOfPoll) {
        Input input;
        try {
            input = Input.read(envelope, key);
        } catch (Input.Unreadable e) {
            requireNonNull(outbox).reject(envelope, e);
            return;
        }
        if (Cluster.partitionOf(input.pool(), topics.partitions())
                == context().taskId().partition()) {
            requireNonNull(partition).accept(input);
            // The machine that has come free stands idle until its next start is committed.
            if (endOfPoll && commitsEarly && input.message() instanceof Finished) {
                context().commit();
            }
        } else {
            // It had no key, or its producer hashes keys otherwise, as librdkafka does. Only such records pay a hop.
            requireNonNull(outbox).reroute(input);
        }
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
