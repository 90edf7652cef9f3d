package dev.shunter.streams.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.Refusal;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Heartbeat;
import dev.shunter.schemas.Join;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.RollCall;
import dev.shunter.schemas.Topic;
import java.nio.ByteBuffer;
import java.util.Arrays;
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

    public Outbox(ProcessorContext<byte[], byte[]> context, String prefix, Codec wire) {
        this.context = context;
        this.prefix = prefix;
        this.wire = wire;
    }

    /** An input topic is always Avro: {@code wire} is for those who read the outputs. */
    public void send(RollCall call) {
        forward(call, Codec.AVRO);
    }

    public void send(SpecificRecordBase record) {
        forward(record, wire);
    }

    private void forward(SpecificRecordBase record, Codec codec) {
        String pool = Records.pool(record);
        byte[] key = pool == null ? null : pool.getBytes(UTF_8);
        context.forward(
                new Record<>(key, codec.encode(record), context.currentSystemTimeMs()),
                Topic.of(record).name());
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
        send(rejection(envelope, fault.reason(), fault).build());
    }

    /** If the pool is open, the rejection takes a place in its sequence. */
    public void reject(Input input, Refusal refusal, @Nullable Pool pool) {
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
        send(rejection.build());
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
