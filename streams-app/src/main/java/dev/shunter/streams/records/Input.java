package dev.shunter.streams.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.CancelJobs;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobChange;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.ReweightJob;
import dev.shunter.schemas.WireException;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** A decoded record of an input topic, which names a well-formed pool. */
public record Input(Envelope envelope, String pool, SpecificRecordBase message) {
    /** A record that cannot be taken to any pool. */
    public static final class Unreadable extends Exception {
        private static final long serialVersionUID = 1;

        private final String reason;

        public Unreadable(String reason, @Nullable String message) {
            super(message, null, false, false);
            this.reason = reason;
        }

        String reason() {
            return reason;
        }
    }

    public static Input read(Envelope envelope, byte @Nullable [] key) throws Unreadable {
        int size = envelope.value().length;
        if (size > Codec.MAX_INPUT_BYTES) {
            throw new Unreadable(
                    "too_large", "the value has " + size + " bytes, and the limit is " + Codec.MAX_INPUT_BYTES);
        }
        try {
            SpecificRecordBase message = decode(envelope, key == null ? null : new String(key, UTF_8));
            return new Input(
                    envelope, Limits.checkName("the pool's name", requireNonNull(Records.pool(message))), message);
        } catch (WireException e) {
            throw new Unreadable("undecodable", e.getMessage());
        } catch (IllegalArgumentException e) {
            throw new Unreadable("invalid", e.getMessage());
        }
    }

    /** Each request has one form here, whichever of its records was sent. Throws {@link WireException}. */
    public static SpecificRecordBase decode(Envelope envelope, @Nullable String pool) {
        SpecificRecordBase record = Codec.decode(envelope.topic(), envelope.value(), pool);
        if (record instanceof CancelJob one) {
            return new JobChange(one.getPool(), JobRecords.CANCEL, one.getJob(), null, null, null, null, null);
        } else if (record instanceof CancelJobs many) {
            return new JobChange(many.getPool(), JobRecords.CANCEL, null, many.getOwner(), null, null, null, null);
        } else if (record instanceof ReweightJob one) {
            return new JobChange(
                    one.getPool(), JobRecords.REWEIGHT, one.getJob(), null, one.getWeight(), null, null, null);
        }
        return Codec.widen(record);
    }
}
