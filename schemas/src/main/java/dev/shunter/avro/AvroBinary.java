package dev.shunter.avro;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.generic.GenericContainer;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.avro.util.ClassSecurityValidator;
import org.jspecify.annotations.Nullable;

/** Avro's binary encoding of one generated class. It is thread-safe, and safe on hostile bytes. */
public final class AvroBinary<T extends SpecificRecordBase> {
    /** The single-object encoding begins with this marker and the schema's fingerprint. */
    private static final byte[] MARKER = {(byte) 0xc3, 0x01};

    public static final int HEADER_BYTES = MARKER.length + Long.BYTES;
    private static final ThreadLocal<Buffers> BUFFERS = ThreadLocal.withInitial(Buffers::new);

    static {
        // Avro builds only the classes that it has been told to trust.
        ClassSecurityValidator.setGlobal(ClassSecurityValidator.composite(
                ClassSecurityValidator.getGlobal(),
                type -> type.getName().startsWith("dev.shunter.") && GenericContainer.class.isAssignableFrom(type)));
    }

    private static final class Buffers {
        final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

        @Nullable
        BinaryEncoder encoder;

        @Nullable
        BinaryDecoder decoder;
    }

    private final Supplier<T> blank;
    private final Schema schema;
    private final SpecificData model;
    private final long fingerprint;
    private final byte[] header;
    private final DatumWriter<T> writer;
    private final Map<Schema, DatumReader<T>> readers = new ConcurrentHashMap<>();

    public AvroBinary(Supplier<T> blank) {
        this(blank, blank.get().getSchema());
    }

    /** Writes with this schema, which is the class's own or has only its first fields. */
    public AvroBinary(Supplier<T> blank, Schema schema) {
        this.blank = blank;
        this.schema = schema;
        this.model = blank.get().getSpecificData();
        this.fingerprint = SchemaNormalization.parsingFingerprint64(schema);
        this.header = ByteBuffer.allocate(HEADER_BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(MARKER)
                .putLong(fingerprint)
                .array();
        // A record's generated code writes it several times faster than a walk of its schema.
        model.setCustomCoders(true);
        // That code would allocate whatever a length claims. The fast reader checks lengths against the bytes left.
        model.setFastReaderEnabled(true);
        this.writer = schema.equals(blank.get().getSchema())
                ? new SpecificDatumWriter<>(schema, model)
                : new GenericDatumWriter<>(schema, model);
    }

    public Schema schema() {
        return schema;
    }

    public long fingerprint() {
        return fingerprint;
    }

    public static boolean isSingleObject(byte[] value) {
        return value.length > 0 && value[0] == MARKER[0];
    }

    /** The fingerprint of the single object at this offset. Throws {@link IllegalArgumentException}. */
    public static long fingerprintOf(byte[] bytes, int offset) {
        if (bytes.length < offset + HEADER_BYTES || bytes[offset] != MARKER[0] || bytes[offset + 1] != MARKER[1]) {
            throw new IllegalArgumentException("the Avro single-object header is cut short or wrong");
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getLong(offset + MARKER.length);
    }

    /** The record as a single object, behind these bytes. */
    public byte[] write(T record, byte... prefix) {
        Buffers buffers = BUFFERS.get();
        BinaryEncoder out = EncoderFactory.get().binaryEncoder(buffers.bytes, buffers.encoder);
        buffers.encoder = out;
        // Reusing the encoder flushes what a failed write has left in it, so this must come after.
        buffers.bytes.reset();
        try {
            out.writeFixed(prefix);
            out.writeFixed(header);
            writer.write(record, out);
            out.flush();
        } catch (IOException e) {

            throw new UncheckedIOException(e);
        }
        return buffers.bytes.toByteArray();
    }

    /**
     * Reads the record that fills the bytes from this offset on, or throws {@link IllegalArgumentException}. A field
     * that the writer's schema lacks gets its default. Avro's {@code BinaryMessageDecoder} resolves schemas too, but it
     * reads a stream, and so can check neither a length nor the end.
     */
    public T read(byte[] bytes, int offset, Schema writtenWith) {
        DatumReader<T> reader =
                readers.computeIfAbsent(writtenWith, unused -> new SpecificDatumReader<>(writtenWith, schema, model));
        Buffers buffers = BUFFERS.get();
        try {
            BinaryDecoder in =
                    DecoderFactory.get().binaryDecoder(bytes, offset, bytes.length - offset, buffers.decoder);
            buffers.decoder = in;
            T record = reader.read(blank.get(), in);
            if (!in.isEnd()) {
                throw new IllegalArgumentException("there are bytes after the Avro " + writtenWith.getName());
            }
            return record;
        } catch (IOException | AvroRuntimeException | IndexOutOfBoundsException | UnsupportedOperationException e) {
            throw new IllegalArgumentException("the Avro " + writtenWith.getName() + " is cut short or corrupt", e);
        }
    }
}
