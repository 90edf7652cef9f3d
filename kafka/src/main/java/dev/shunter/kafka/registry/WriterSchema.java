package dev.shunter.kafka.registry;

import dev.shunter.schemas.Records;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Topic;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.jspecify.annotations.Nullable;

/**
 * What a schema id stands for. A sender may use one of Shunter's schemas, one of the same name with fewer fields, or a union of
 * such. Any other is refused before it reads a byte, since a schema can make a reader loop or recurse without end.
 */
@FunctionalInterface
public interface WriterSchema {
    /** The framed record in Shunter's own schema and encoding. Throws {@link IllegalArgumentException}, which says why not. */
    byte[] toSingleObject(byte[] framed);

    static WriterSchema refusing(String why) {
        return framed -> {
            throw new IllegalArgumentException("the schema with the id " + Framing.idOf(framed) + " " + why);
        };
    }

    static WriterSchema of(Schema writer) {
        if (!writer.isUnion()) {
            return ofRecord(writer);
        }
        List<WriterSchema> branches =
                writer.getTypes().stream().limit(64).map(WriterSchema::ofRecord).toList();
        return framed -> {
            // A branch's number is doubled, and below 64 it takes one byte.
            int branch = framed.length > Framing.BYTES ? framed[Framing.BYTES] : -1;
            if (branch < 0 || branch % 2 != 0 || branch / 2 >= branches.size()) {
                throw new IllegalArgumentException("the value names no branch of its schema's union");
            }
            return branches.get(branch / 2)
                    .toSingleObject(Framing.replace(framed, Framing.BYTES + 1, Arrays.copyOf(framed, Framing.BYTES)));
        };
    }

    private static WriterSchema ofRecord(Schema writer) {
        Schema own = Stream.of(Topic.values())
                .flatMap(topic -> Records.schemas(topic).stream())
                .filter(schema -> writer.getType() == Schema.Type.RECORD
                        && schema.getName().equals(writer.getName()))
                .findFirst()
                .orElse(null);
        if (own == null) {
            return refusing("is for '" + Text.excerpt(writer.getName())
                    + "', which is not the name of one of Shunter's records");
        }
        String unknown = unknownField(writer, own);
        if (unknown != null) {
            return refusing("has the field '" + Text.excerpt(unknown) + "', which " + own.getName() + " has not");
        }
        byte[] header = Framing.header(own);
        if (Arrays.equals(header, Framing.header(writer))) {
            return framed -> Framing.replace(framed, Framing.BYTES, header);
        }
        List<SchemaCompatibility.Incompatibility> faults = SchemaCompatibility.checkReaderWriterCompatibility(
                        own, writer)
                .getResult()
                .getIncompatibilities();
        return faults.isEmpty()
                ? resolving(writer, own, header)
                : refusing(
                        "does not fit " + own.getName() + " at " + faults.get(0).getLocation() + ": "
                                + Text.excerpt(faults.get(0).getMessage()));
    }

    /** Shunter's schemas do not recurse, so this ends whatever the writer's does. */
    private static @Nullable String unknownField(Schema writer, Schema own) {
        if (writer.isUnion() || own.isUnion()) {
            for (Schema branch : writer.isUnion() ? writer.getTypes() : List.of(writer)) {
                String unknown =
                        unknownField(branch, own.isUnion() ? own.getTypes().get(1) : own);
                if (unknown != null) {
                    return unknown;
                }
            }
        } else if (writer.getType() == Schema.Type.ARRAY && own.getType() == Schema.Type.ARRAY) {
            return unknownField(writer.getElementType(), own.getElementType());
        } else if (writer.getType() == Schema.Type.RECORD && own.getType() == Schema.Type.RECORD) {
            for (Schema.Field field : writer.getFields()) {
                Schema.Field known = own.getField(field.name());
                String unknown = known == null ? field.name() : unknownField(field.schema(), known.schema());
                if (unknown != null) {
                    return unknown;
                }
            }
        }
        return null;
    }

    private static WriterSchema resolving(Schema writer, Schema own, byte[] header) {
        GenericData model = new GenericData();
        // This reader checks each length against the bytes that are left.
        model.setFastReaderEnabled(true);
        GenericDatumReader<Object> reader = new GenericDatumReader<>(writer, own, model);
        return framed -> {
            try {
                BinaryDecoder in =
                        DecoderFactory.get().binaryDecoder(framed, Framing.BYTES, framed.length - Framing.BYTES, null);
                Object record = reader.read(null, in);
                if (!in.isEnd()) {
                    throw new IOException("there are bytes after it");
                }
                ByteArrayOutputStream out = new ByteArrayOutputStream();
                out.write(header);
                new GenericDatumWriter<>(own, model)
                        .write(record, EncoderFactory.get().directBinaryEncoder(out, null));
                return out.toByteArray();
            } catch (IOException | RuntimeException e) {
                throw new IllegalArgumentException("the Avro " + own.getName() + " is cut short or corrupt", e);
            }
        };
    }
}
