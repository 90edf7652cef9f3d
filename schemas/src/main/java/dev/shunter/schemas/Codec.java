package dev.shunter.schemas;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/**
 * Writes records as Avro single objects or as plain JSON, and reads either. The first byte tells them apart: 0xC3
 * cannot begin a JSON object. The methods are thread-safe.
 */
public enum Codec {
    AVRO,
    JSON;

    /** The largest value that the router takes on an input topic. */
    public static final int MAX_INPUT_BYTES = 128 * 1024;

    private static final short MARKER = (short) 0x01c3;
    private static final int HEADER_BYTES = 10;

    public byte[] encode(SpecificRecordBase record) {
        RecordType type = RecordType.of(record);
        if (this == JSON) {
            return JsonWriter.write(type, record);
        }
        byte[] bytes = type.binary.write(record, HEADER_BYTES);
        header(bytes).putShort(MARKER).putLong(type.fingerprint);
        return bytes;
    }

    /** Reads a value of this topic, or throws {@link WireException}. */
    public static SpecificRecordBase decode(Topic topic, byte[] value) {
        return decode(topic, value, null);
    }

    /** As {@link #decode(Topic, byte[])}, with the pool to assume where JSON names none: the record's key. */
    public static SpecificRecordBase decode(Topic topic, byte[] value, @Nullable String pool) {
        if (value.length == 0) {
            throw new WireException("the value is empty");
        }
        if (value[0] == 0) {
            throw new WireException(
                    "the value begins with a zero byte, as a schema registry's framing does, which is not supported");
        }
        if (value[0] != (byte) MARKER) {
            return JsonReader.read(topic, value, pool);
        }
        if (value.length < HEADER_BYTES || header(value).getShort(0) != MARKER) {
            throw new WireException("the Avro single-object header is cut short or wrong");
        }
        long fingerprint = header(value).getLong(2);
        for (RecordType type : RecordType.on(topic)) {
            if (type.fingerprint == fingerprint) {
                return type.binary.read(value, HEADER_BYTES);
            }
        }
        throw new WireException(
                String.format("no Avro schema of the %s topic has the fingerprint %016x", topic.label(), fingerprint));
    }

    private static ByteBuffer header(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
