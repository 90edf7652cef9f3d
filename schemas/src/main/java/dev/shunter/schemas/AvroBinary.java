package dev.shunter.schemas;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericContainer;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.avro.util.ClassSecurityValidator;
import org.jspecify.annotations.Nullable;

/**
 * Avro's binary encoding of one generated class, behind a header that the caller owns. It is thread-safe, and safe on
 * hostile bytes. Programs that use the topics want {@link Codec}.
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
        // The generated code for each record is several times faster than walking its schema.
        sample.getSpecificData().setCustomCoders(true);
        this.writer = new SpecificDatumWriter<>(schema, sample.getSpecificData());
        this.reader = new SpecificDatumReader<>(schema, schema, sample.getSpecificData());
    }

    /** The record, after this many zero bytes. */
    public byte[] write(T record, int headerBytes) {
        Buffers buffers = BUFFERS.get();
        buffers.out.reset();
        buffers.out.write(new byte[headerBytes], 0, headerBytes);
        try {
            buffers.encoder = EncoderFactory.get().binaryEncoder(buffers.out, buffers.encoder);
            writer.write(record, buffers.encoder);
            buffers.encoder.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return buffers.out.toByteArray();
    }

    /** Reads the record that fills the rest of the bytes, or throws {@link WireException}. */
    public T read(byte[] bytes, int headerBytes) {
        try {
            // Avro allocates whatever a length claims before it reads. Skipping first allocates nothing, and runs
            // off the end if any length is a lie.
            BinaryDecoder in = decoder(bytes, headerBytes);
            skip(schema, in);
            if (!in.isEnd()) {
                throw new WireException("there are bytes after the Avro " + schema.getName());
            }
            return reader.read(blank.get(), decoder(bytes, headerBytes));
        } catch (IOException | AvroRuntimeException | IndexOutOfBoundsException | UnsupportedOperationException e) {
            throw new WireException("the Avro " + schema.getName() + " is cut short or corrupt");
        }
    }

    private static BinaryDecoder decoder(byte[] bytes, int offset) {
        Buffers buffers = BUFFERS.get();
        buffers.decoder = DecoderFactory.get().binaryDecoder(bytes, offset, bytes.length - offset, buffers.decoder);
        return buffers.decoder;
    }

    /** Unlike Avro's own skip, this visits every item, since a block's size in bytes can be a lie too. */
    private static void skip(Schema type, BinaryDecoder in) throws IOException {
        switch (type.getType()) {
            case RECORD -> {
                for (Schema.Field field : type.getFields()) {
                    skip(field.schema(), in);
                }
            }
            case ARRAY, MAP -> {
                boolean map = type.getType() == Schema.Type.MAP;
                for (long count = blockCount(in); count != 0; count = blockCount(in)) {
                    for (long i = 0; i < count; i++) {
                        if (map) {
                            skipBytes(in);
                        }
                        skip(map ? type.getValueType() : type.getElementType(), in);
                    }
                }
            }
            case UNION -> skip(type.getTypes().get(in.readIndex()), in);
            case STRING, BYTES -> skipBytes(in);
            case ENUM -> Objects.checkIndex(in.readEnum(), type.getEnumSymbols().size());
            default -> GenericDatumReader.skip(type, in);
        }
    }

    private static long blockCount(BinaryDecoder in) throws IOException {
        long count = in.readLong();
        if (count < 0) {
            in.readLong();
        }
        return count == Long.MIN_VALUE ? Long.MAX_VALUE : Math.abs(count);
    }

    private static void skipBytes(BinaryDecoder in) throws IOException {
        long length = in.readLong();
        if (length < 0 || length > Integer.MAX_VALUE) {
            throw new EOFException();
        }
        in.skipFixed((int) length);
    }

    private static final class Buffers {
        final ByteArrayOutputStream out = new ByteArrayOutputStream(256);

        @Nullable
        BinaryEncoder encoder;

        @Nullable
        BinaryDecoder decoder;
    }
}
