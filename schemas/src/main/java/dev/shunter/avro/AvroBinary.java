package dev.shunter.avro;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Supplier;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericContainer;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.avro.util.ClassSecurityValidator;
import org.jspecify.annotations.Nullable;

/**
 * Avro's binary encoding of one generated class, behind a header that the caller owns. It is thread-safe, and safe on
 * hostile bytes.
 */
public final class AvroBinary<T extends SpecificRecordBase> {
    private static final ThreadLocal<Buffers> BUFFERS = ThreadLocal.withInitial(Buffers::new);

    static {
        // Avro builds only the classes that it has been told to trust.
        ClassSecurityValidator.setGlobal(ClassSecurityValidator.composite(
                ClassSecurityValidator.getGlobal(),
                type -> type.getName().startsWith("dev.shunter.") && GenericContainer.class.isAssignableFrom(type)));
    }

    private final Supplier<T> blank;
    private final Schema schema;
    private final SpecificDatumWriter<T> writer;
    private final SpecificDatumReader<T> reader;

    public AvroBinary(Supplier<T> blank) {
        T sample = blank.get();
        this.blank = blank;
        this.schema = sample.getSchema();
        // A record's generated code writes it several times faster than a walk of its schema.
        sample.getSpecificData().setCustomCoders(true);
        // It would also allocate whatever a length claims. This reader checks lengths against the bytes left.
        sample.getSpecificData().setFastReaderEnabled(true);
        this.writer = new SpecificDatumWriter<>(schema, sample.getSpecificData());
        this.reader = new SpecificDatumReader<>(schema, schema, sample.getSpecificData());
    }

    /** The header, and then the record. */
    public byte[] write(byte[] header, T record) {
        ArrayEncoder out = BUFFERS.get().encoder;
        out.start(header);
        try {
            writer.write(record, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toByteArray();
    }

    /** Reads the record that fills the rest of the bytes, or throws {@link IllegalArgumentException}. */
    public T read(byte[] bytes, int headerBytes) {
        try {
            BinaryDecoder in = decoder(bytes, headerBytes);
            T record = reader.read(blank.get(), in);
            if (!in.isEnd()) {
                throw new IllegalArgumentException("there are bytes after the Avro " + schema.getName());
            }
            return record;
        } catch (IOException | AvroRuntimeException | IndexOutOfBoundsException | UnsupportedOperationException e) {
            throw new IllegalArgumentException("the Avro " + schema.getName() + " is cut short or corrupt", e);
        }
    }

    private static BinaryDecoder decoder(byte[] bytes, int offset) {
        Buffers buffers = BUFFERS.get();
        buffers.decoder = DecoderFactory.get().binaryDecoder(bytes, offset, bytes.length - offset, buffers.decoder);
        return buffers.decoder;
    }

    private static final class Buffers {
        final ArrayEncoder encoder = new ArrayEncoder();

        @Nullable
        BinaryDecoder decoder;
    }
}
