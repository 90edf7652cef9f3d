package dev.shunter.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.shunter.schemas.Codec;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Writes maps, lists, strings, numbers and the topics' records. It uses Jackson's streaming half alone, which starts much faster. */
public final class Json {
    /** A value that is JSON already. */
    public record Raw(String json) {}

    private Json() {}

    /** An object with these keys and values, in this order. */
    public static Map<String, @Nullable Object> object(@Nullable Object... keysAndValues) {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            object.put(String.valueOf(keysAndValues[i]), keysAndValues[i + 1]);
        }
        return object;
    }

    public static String write(Object value) {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = new JsonFactory().createGenerator(text)) {
            write(value, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    private static void write(@Nullable Object value, JsonGenerator out) throws IOException {
        if (value instanceof Map<?, ?> map) {
            out.writeStartObject();
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                out.writeFieldName(entry.getKey().toString());
                write(entry.getValue(), out);
            }
            out.writeEndObject();
        } else if (value instanceof Iterable<?> items) {
            out.writeStartArray();
            for (Object item : items) {
                write(item, out);
            }
            out.writeEndArray();
        } else if (value instanceof Double number) {
            out.writeNumber(
                    Double.isFinite(number)
                            ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
                            : "null");
        } else if (value == null || value instanceof Number || value instanceof String || value instanceof Boolean) {
            out.writeObject(value);
        } else if (value instanceof Raw raw) {
            out.writeRawValue(raw.json);
        } else if (value instanceof Received received) {
            String record = text(received.record());
            SpecificRecordBase details = received.details();
            out.writeRawValue(
                    details == null
                            ? record
                            : record.substring(0, record.length() - 1) + ",\"details\":" + withoutType(text(details))
                                    + "}");
        } else {
            out.writeRawValue(text((SpecificRecordBase) value));
        }
    }

    private static String text(SpecificRecordBase record) {
        return new String(Codec.JSON.encode(record), UTF_8);
    }

    /** The record's own type says which details it has, and stays the only "type" in its JSON. */
    private static String withoutType(String details) {
        return "{" + details.substring(details.indexOf(',') + 1);
    }
}
