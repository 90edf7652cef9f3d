package dev.shunter.kafka.registry;

import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Changes the bytes in front of an Avro record between a registry's framing and the single-object encoding. */
public final class Framing {
    /** Names a framed record's type. A released schema never changes, so Shunter's own readers then need no registry. */
    public static final String TYPE_HEADER = "shunter.type";

    static final int BYTES = 1 + Integer.BYTES;
    private static final int SINGLE_OBJECT_BYTES = 2 + Long.BYTES;
    private static final Map<String, byte[]> HEADERS = new ConcurrentHashMap<>();

    private Framing() {}

    public static boolean isFramed(byte @Nullable [] value) {
        return value != null && value.length >= BYTES && value[0] == 0;
    }

    public static int idOf(byte[] framed) {
        return ByteBuffer.wrap(framed).getInt(1);
    }

    public static byte[] frame(int id, SpecificRecordBase record) {
        return replace(
                Codec.AVRO.encode(record),
                SINGLE_OBJECT_BYTES,
                ByteBuffer.allocate(BYTES).putInt(1, id).array());
    }

    /** For a record with a {@link #TYPE_HEADER}. Null if this release knows no such type. */
    public static byte @Nullable [] unframe(String type, byte[] framed) {
        byte[] header = HEADERS.computeIfAbsent(
                type,
                unused -> Stream.of(Topic.values())
                        .filter(topic -> Records.types(topic).contains(type))
                        .findFirst()
                        .map(topic -> header(
                                Records.schemas(topic).get(Records.types(topic).indexOf(type))))
                        .orElse(null));
        return header == null ? null : replace(framed, BYTES, header);
    }

    static byte[] header(Schema schema) {
        return ByteBuffer.allocate(SINGLE_OBJECT_BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put((byte) 0xc3)
                .put((byte) 1)
                .putLong(SchemaNormalization.parsingFingerprint64(schema))
                .array();
    }

    static byte[] replace(byte[] value, int bytes, byte[] header) {
        return ByteBuffer.allocate(header.length + value.length - bytes)
                .put(header)
                .put(value, bytes, value.length - bytes)
                .array();
    }
}
