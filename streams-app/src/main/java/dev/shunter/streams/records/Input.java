package dev.shunter.streams.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Records;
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
            SpecificRecordBase message =
                    Codec.decode(envelope.topic(), envelope.value(), key == null ? null : new String(key, UTF_8));
            return new Input(
                    envelope, Limits.checkName("the pool's name", requireNonNull(Records.pool(message))), message);
        } catch (WireException e) {
            throw new Unreadable("undecodable", e.getMessage());
        } catch (IllegalArgumentException e) {
            throw new Unreadable("invalid", e.getMessage());
        }
    }
}
