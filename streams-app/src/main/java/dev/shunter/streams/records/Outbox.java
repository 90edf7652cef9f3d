package dev.shunter.streams.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.Refusal;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Heartbeat;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.Join;
import dev.shunter.schemas.KindEstimate;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.RepeatDetails;
import dev.shunter.schemas.RollCall;
import dev.shunter.schemas.Topic;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Set;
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
    private final Codec wire;
    private final Set<Topic> topics;

    /** Nothing is written to an optional topic that is not among these. */
    public Outbox(ProcessorContext<byte[], byte[]> context, String prefix, Codec wire, Set<Topic> topics) {
        this.topics = topics;
        this.context = context;
        this.prefix = prefix;
        this.wire = wire;
    }

    /** An input topic is always Avro: {@code wire} is for those who read the outputs. */
    public void send(RollCall call) {
        forward(Topic.REPORTS, call.getPool(), Codec.AVRO.encode(call), null);
    }

    public void send(SpecificRecordBase record, @Nullable SpecificRecordBase details) {
        forward(Topic.of(record), Records.pool(record), wire.encode(record), details);
    }

    /** A kind that is forgotten gets a record that says so, for readers, and a tombstone, for compaction. */
    public void send(KindEstimate estimate) {
        if (topics.contains(Topic.ESTIMATES)) {
            String key = estimate.getPool()
                    + '\0'
                    + (estimate.getKind() != null
                            ? "kind " + estimate.getKind()
                            : "owner " + requireNonNullElse(estimate.getOwner(), ""));
            forward(Topic.ESTIMATES, key, wire.encode(estimate), null);
            if (estimate.getClasses().isEmpty()) {
                forward(Topic.ESTIMATES, key, null, null);
            }
        }
    }

    public boolean listsJobs() {
        return topics.contains(Topic.JOBS);
    }

    /** For a job that has not ended. */
    public void send(JobStatus status) {
        forward(Topic.JOBS, status.getPool() + '\0' + status.getJob(), wire.encode(status), null);
    }

    /**
     * The jobs topic gets the last status for those who follow it, and a tombstone for compaction. The completion keeps a
     * copy for as long as events are kept.
     */
    public void send(Completion completion, @Nullable SpecificRecordBase details, JobStatus last) {
        String key = last.getPool() + '\0' + last.getJob();
        byte[] status = wire.encode(last);
        Record<byte[], byte[]> record = record(completion.getPool(), wire.encode(completion), details);
        record.headers().add(Codec.JOB_HEADER, status);
        context.forward(record, Topic.COMPLETIONS.name());
        forward(Topic.JOBS, key, status, null);
        forward(Topic.JOBS, key, null, null);
    }

    /** A tombstone, so that compaction drops the pool's last status. */
    public void forgetStatus(String pool) {
        forward(Topic.STATUS, pool, null, null);
    }

    private void forward(
            Topic topic, @Nullable String key, byte @Nullable [] value, @Nullable SpecificRecordBase details) {
        context.forward(record(key, value, details), topic.name());
    }

    private Record<byte[], byte[]> record(
            @Nullable String key, byte @Nullable [] value, @Nullable SpecificRecordBase details) {
        Record<byte[], byte[]> record =
                new Record<>(key == null ? null : key.getBytes(UTF_8), value, context.currentSystemTimeMs());
        if (details != null) {
            record.headers().add(Codec.DETAILS_HEADER, wire.encode(details));
        }
        return record;
    }

    /** Writes an input back to its topic under the key that takes it to its pool. */
    public void reroute(Input input) {
        Envelope envelope = input.envelope();
        Record<byte[], byte[]> copy =
                new Record<>(input.pool().getBytes(UTF_8), envelope.value(), context.currentSystemTimeMs());
        envelope.markOrigin(copy.headers());
        context.forward(copy, envelope.topic().name());
    }

    public void reject(Envelope envelope, Input.Unreadable fault) {
        send(rejection(envelope, fault.reason(), fault).build(), null);
    }

    /** If the pool is open, the rejection takes a place in its sequence. */
    public void reject(Input input, Refusal refusal, @Nullable Pool pool, @Nullable RepeatDetails details) {
        Rejection.Builder rejection = rejection(input.envelope(), EventRecords.word(refusal.reason()), refusal)
                .setPool(input.pool());
        String job = Records.job(input.message());
        if (job != null && job.length() <= Limits.ID_BYTES) {
            rejection.setJob(job);
        }
        String worker = input.message() instanceof Join join
                ? join.getWorker()
                : input.message() instanceof Heartbeat beat ? beat.getWorker() : null;
        if (worker != null && worker.length() <= Limits.ID_BYTES) {
            rejection.setWorker(worker);
        }
        if (pool != null) {
            rejection.setSequence(pool.countRejection()).setTime(pool.clock());
        }
        send(rejection.build(), details);
    }

    private Rejection.Builder rejection(Envelope envelope, String reason, Exception cause) {
        String message = String.valueOf(cause.getMessage());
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
