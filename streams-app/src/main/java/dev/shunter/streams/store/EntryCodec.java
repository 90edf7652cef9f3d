package dev.shunter.streams.store;

import dev.shunter.avro.AvroBinary;
import dev.shunter.avro.ReleasedSchemas;
import dev.shunter.kafka.ClusterException;
import dev.shunter.streams.earlier.EarlierEntries;
import java.nio.ByteBuffer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecordBase;

/**
 * The stored value of one kind of entry: the format's version, and then an Avro single object. That names its schema,
 * so a record can gain a field with a default and needs no new format. An entry of an earlier format is read as it is,
 * and rewritten when it next changes.
 */
final class EntryCodec<T extends SpecificRecordBase> {
    static final byte VERSION = 4;
    private static final ReleasedSchemas RELEASED = new ReleasedSchemas(EntryCodec.class);

    private final AvroBinary<T> binary;
    private final Function<byte[], T> earlier;

    EntryCodec(Supplier<T> blank) {
        this.binary = new AvroBinary<>(blank);
        this.earlier = value -> EarlierEntries.read(binary, value);
    }

    /** For an entry that the earlier formats laid out otherwise. */
    EntryCodec(Supplier<T> blank, Function<byte[], T> earlier) {
        this.binary = new AvroBinary<>(blank);
        this.earlier = earlier;
    }

    byte[] write(T record) {
        return binary.write(record, VERSION);
    }

    T read(byte[] value) {
        checkVersion(value);
        if (value[0] < VERSION) {
            return earlier.apply(value);
        }
        long fingerprint = AvroBinary.fingerprintOf(value, 1);
        Schema writer = fingerprint == binary.fingerprint() ? binary.schema() : RELEASED.findByFingerprint(fingerprint);
        if (writer == null) {
            throw tooNew("a " + binary.schema().getName() + " with fields that this release does not know");
        }
        return binary.read(value, 1 + AvroBinary.HEADER_BYTES, writer);
    }

    static void checkVersion(byte[] value) {
        if (value[0] < 1 || value[0] > VERSION) {
            throw tooNew("format version " + Byte.toUnsignedInt(value[0])
                    + ", and this release reads only up to version " + VERSION);
        }
    }

    static ClusterException tooNew(String what) {
        return new ClusterException("the stored state has " + what + "; run the newer release that wrote it");
    }

    static byte[] bytesOf(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.duplicate().get(bytes);
        return bytes;
    }
}
