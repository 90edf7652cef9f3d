package dev.shunter.streams.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.records.ListedJob;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.Refusal;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Heartbeat;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.KindEstimate;
import dev.shunter.schemas.KindUsage;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.RepeatDetails;
import dev.shunter.schemas.RollCall;
import dev.shunter.schemas.Topic;
import dev.shunter.schemas.WorkerJoin;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Writes the router's records, each to its topic and keyed by its pool. */
public final class Outbox {
    private static final int QUOTED_BYTES = 1024;
    private static final int MESSAGE_CHARS = 1000;

    private final ProcessorContext<byte[], byte[]> context;
    private final String prefix;
    private final Encoder encoder;

    public Outbox(ProcessorContext<byte[], byte[]> context, String prefix, Encoder encoder) {
        this.context = context;
        this.prefix = prefix;
        this.encoder = encoder;
    }

    /** An input topic is always Avro: the choice is for those who read the outputs. */
    public void send(RollCall call) {
        forward(Topic.REPORTS, call.getPool(), new Encoder.Encoded(Codec.AVRO.encode(call), Map.of()));
    }

    public void send(SpecificRecordBase record, @Nullable SpecificRecordBase details) {
        sendWith(record, details, Map.of());
    }

    /** With further headers, by name. */
    public void sendWith(
            SpecificRecordBase record, @Nullable SpecificRecordBase details, Map<String, SpecificRecordBase> more) {
        Map<String, SpecificRecordBase> headers = more;
        if (details != null) {
            headers = new HashMap<>(more);
            headers.put(Codec.DETAILS_HEADER, details);
        }
        Topic topic = Topic.of(record);
        forward(topic, Records.pool(record), encoder.encode(topic, record, headers));
    }

    /** A kind that is forgotten gets a record that says so, for readers, and a tombstone, for compaction. */
    public void sendEstimate(KindEstimate estimate, @Nullable KindUsage usage) {

        String owner = requireNonNullElse(estimate.getOwner(), "");
        String kind = "kind " + estimate.getKind() + (owner.isEmpty() ? "" : "\n" + owner);
        String key = estimate.getPool() + '\0' + (estimate.getKind() != null ? kind : "owner " + owner);
        forward(Topic.ESTIMATES, key, encoder.encode(Topic.ESTIMATES, estimate, ResourceHeaders.add(Map.of(), usage)));
        if (estimate.getClasses().isEmpty()) {
            forward(Topic.ESTIMATES, key, null);
        }
    }

    public void send(ListedJob job) {
        forward(Topic.JOBS, keyOf(job), encoder.encode(Topic.JOBS, job.status(), job.headers()));
    }

    /**
     * The jobs topic gets the last status for those who follow it, and a tombstone for compaction. The completion keeps a
     * copy for as long as events are kept.
     */
    public void send(
            Completion completion,
            @Nullable SpecificRecordBase details,
            Map<String, SpecificRecordBase> more,
            ListedJob last) {
        Map<String, SpecificRecordBase> headers = new HashMap<>(last.headers());
        headers.putAll(more);
        headers.put(Codec.JOB_HEADER, last.status());
        sendWith(completion, details, headers);
        send(last);
        forward(Topic.JOBS, keyOf(last), null);
    }

    private static String keyOf(ListedJob job) {
        return job.status().getPool() + '\0' + job.id();
    }

    /** A tombstone, so that compaction drops the pool's last status. */
    public void forgetStatus(String pool) {
        forward(Topic.STATUS, pool, null);
    }

    /** The key is the pool's name, a zero byte and the environment's id. */
    public void forgetEnvironment(String key) {
        forward(Topic.ENVIRONMENTS, key, null);
    }

    /** With nothing encoded, it is a tombstone. */
    private void forward(Topic topic, @Nullable String key, Encoder.@Nullable Encoded encoded) {
        Record<byte[], byte[]> record = new Record<>(
                key == null ? null : key.getBytes(UTF_8),
                encoded == null ? null : encoded.value(),
                context.currentSystemTimeMs());
        if (encoded != null) {
            encoded.headers().forEach(record.headers()::add);
        }
        context.forward(record, topic.name());
    }

    /** Writes an input back to its topic under the key that takes it to its pool. */
    public void reroute(Input input) {
        Envelope envelope = input.envelope();
        Record<byte[], byte[]> copy =
                new Record<>(input.pool().getBytes(UTF_8), envelope.value(), context.currentSystemTimeMs());
        envelope.markOrigin(copy.headers());
        context.forward(copy, envelope.topic().name());
    }

    /** It is put down to the pool and the job that it names, though it takes no place in that pool's sequence. */
    public void reject(Envelope envelope, byte @Nullable [] key, Input.Unreadable fault) {
        Names names = Names.of(envelope, key == null ? null : new String(key, UTF_8));
        send(
                rejection(envelope, fault.reason(), fault.getMessage())
                        .setPool(names.pool())
                        .setJob(names.job())
                        .setWorker(names.worker())
                        .build(),
                null);
    }

    /** For inputs from this offset on, which no router will ever read. */
    public void reportLost(Topic topic, int partition, long offset, String why) {
        send(
                rejection(new Envelope(topic, partition, offset, new byte[0]), "inputs_lost", why)
                        .build(),
                null);
    }

    /** If the pool is open, the rejection takes a place in its sequence. */
    public void reject(Input input, Refusal refusal, @Nullable Pool pool, @Nullable RepeatDetails details) {
        // The manual gives an id in use as invalid. Its details tell it from other faults.
        Refusal.Reason reason =
                refusal.reason() == Refusal.Reason.ID_IN_USE ? Refusal.Reason.INVALID : refusal.reason();
        Rejection.Builder rejection = rejection(input.envelope(), EventRecords.word(reason), refusal.getMessage())
                .setPool(input.pool());
        String job = Records.job(input.message());
        if (job != null && job.length() <= Limits.ID_BYTES) {
            rejection.setJob(job);
        }
        String worker = input.message() instanceof WorkerJoin || input.message() instanceof Heartbeat
                ? Records.worker(input.message())
                : null;
        if (worker != null && worker.length() <= Limits.ID_BYTES) {
            rejection.setWorker(worker);
        }
        if (input.message() instanceof JobSubmission proven && proven.getProof() != null) {
            // Whoever read the proof could send the job again as its user.
            rejection.setInput(ByteBuffer.allocate(0));
        }
        if (pool != null) {
            rejection.setSequence(pool.countRejection()).setTime(pool.clock());
        }
        send(rejection.build(), details);
    }

    private Rejection.Builder rejection(Envelope envelope, String reason, @Nullable String cause) {
        String message = String.valueOf(cause);
        byte[] value = envelope.value();
        return Rejection.newBuilder()
                .setReason(reason)
                .setMessage(message.substring(0, Math.min(message.length(), MESSAGE_CHARS)))
                .setTopic(envelope.topic().named(prefix))
                .setPartition(envelope.partition())
                .setOffset(envelope.offset())
                .setInputSize(value.length)
                .setInput(ByteBuffer.wrap(Arrays.copyOf(value, Math.min(value.length, QUOTED_BYTES))));
    }
}
