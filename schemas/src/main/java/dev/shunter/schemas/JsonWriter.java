package dev.shunter.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecordBase;

/** Writes a record as plain JSON: no union wrappers, no nulls, and times and weights as decimals. */
final class JsonWriter {
    private static final JsonFactory JSON = new JsonFactory();

    private JsonWriter() {}

    /** The schema is the record's own, or has only the first of its fields. */
    static byte[] write(RecordType type, SpecificRecordBase record, Schema schema) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
        try (JsonGenerator out = JSON.createGenerator(bytes)) {
            out.writeStartObject();
            out.writeStringField("type", type.label);
            writeFields(record, schema, out);
            out.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private static void writeFields(SpecificRecordBase record, Schema schema, JsonGenerator out) throws IOException {
        for (Schema.Field field : schema.getFields()) {
            Object value = record.get(field.pos());
            if (value != null) {
                out.writeFieldName(field.name());
                writeValue(
                        value,
                        field.getProp("unit") != null && !field.getProp("unit").equals("bytes"),
                        out);
            }
        }
    }

    private static void writeValue(Object value, boolean millionths, JsonGenerator out) throws IOException {
        if (value instanceof Long number && millionths) {
            out.writeNumber(Quantities.format(number));
        } else if (value instanceof SpecificRecordBase record) {
            out.writeStartObject();
            writeFields(record, record.getSchema(), out);
            out.writeEndObject();
        } else if (value instanceof Map<?, ?> map) {
            out.writeStartObject();
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                out.writeFieldName(entry.getKey().toString());
                writeValue(entry.getValue(), millionths, out);
            }
            out.writeEndObject();
        } else if (value instanceof List<?> list) {
            out.writeStartArray();
            for (Object item : list) {
                writeValue(item, millionths, out);
            }
            out.writeEndArray();
        } else if (value instanceof ByteBuffer bytes) {
            out.writeString(
                    UTF_8.decode(Base64.getEncoder().encode(bytes.duplicate())).toString());
        } else if (value instanceof Enum<?> symbol) {
            out.writeString(symbol.name().toLowerCase(Locale.ROOT));
        } else if (value instanceof Instant instant) {
            out.writeString(instant.toString());
        } else {
            out.writeObject(value);
        }
    }
}
