package dev.shunter.api.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.shunter.api.ShunterException;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Maps, lists, strings and numbers to and from JSON. It uses Jackson's streaming half alone, which starts much faster. */
public final class JsonText {
    /** An object under this key is a record of the topics. It is kept as it was written, digit for digit. */
    static final String RECORD = "record";

    /** With these limits no text takes more than a few hundred megabytes once it is read. */
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(32)
                    .maxTokenCount(3_000_000)
                    .build())
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    /** A value that is JSON already. */
    public record Raw(String json) {}

    private JsonText() {}

    /** An object with these keys and values, in this order. */
    public static Map<String, @Nullable Object> object(@Nullable Object... keysAndValues) {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            object.put(String.valueOf(keysAndValues[i]), keysAndValues[i + 1]);
        }
        return object;
    }

    /** A duration becomes seconds, an instant Unix time, a constant its name in lower case, and a record an object. */
    public static String write(Object value) {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = FACTORY.createGenerator(text)) {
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
                out.writeFieldName(
                        entry.getKey() instanceof Enum<?> key
                                ? word(key)
                                : entry.getKey().toString());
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
            out.writeNumber(Double.isFinite(number) ? plain(BigDecimal.valueOf(number)) : "null");
        } else if (value instanceof Duration time) {
            out.writeNumber(seconds(time));
        } else if (value instanceof Instant time) {
            out.writeNumber(unix(time));
        } else if (value instanceof Enum<?> constant) {
            out.writeString(word(constant));
        } else if (value instanceof Raw raw) {
            out.writeRawValue(raw.json);
        } else if (value instanceof ShunterException failure) {
            write(object("error", failure.getMessage(), "code", failure.code()), out);
        } else if (value instanceof Record record) {
            write(JsonRecords.write(record), out);
        } else {
            out.writeObject(value);
        }
    }

    public static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    static String seconds(Duration time) {
        return plain(BigDecimal.valueOf(TimeUnit.MICROSECONDS.convert(time), 6));
    }

    static String unix(Instant time) {
        return plain(BigDecimal.valueOf(time.toEpochMilli(), 3));
    }

    private static String plain(BigDecimal number) {
        return number.stripTrailingZeros().toPlainString();
    }

    /** Throws {@link IllegalArgumentException} unless the text is one object. */
    public static JsonObject read(String text) {
        return read(text, JsonObject.Units.NONE);
    }

    /** For a request, in which times and sizes may have units. */
    public static JsonObject read(String text, JsonObject.Units units) {
        try (JsonParser in = FACTORY.createParser(text)) {
            if (in.nextToken() != JsonToken.START_OBJECT
                    || !(read(in, text) instanceof Map<?, ?> object)
                    || in.nextToken() != null) {
                throw new IllegalArgumentException("the JSON must be one object");
            }
            return new JsonObject(object, "", units, new HashSet<>());
        } catch (StreamConstraintsException e) {
            throw new ShunterException(
                    ShunterException.Code.TOO_LARGE,
                    "the JSON is nested too deeply, or has too many values or too long a one",
                    e);
        } catch (JsonProcessingException e) {
            JsonLocation place = e.getLocation();
            throw new IllegalArgumentException(
                    "the JSON is faulty"
                            + (place == null ? "" : " at line " + place.getLineNr() + ", column " + place.getColumnNr())
                            + ": "
                            + e.getOriginalMessage().replaceFirst("(?s) \\((start marker|for \\w+ starting) at .*", ""),
                    e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static @Nullable Object read(JsonParser in, String text) throws IOException {
        return switch (in.currentToken()) {
            case START_OBJECT -> readObject(in, text);
            case START_ARRAY -> {
                List<@Nullable Object> items = new ArrayList<>();
                while (in.nextToken() != JsonToken.END_ARRAY) {
                    items.add(read(in, text));
                }
                yield items;
            }
            case VALUE_STRING -> whole(in, in.getText());
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> in.getNumberValue();
            case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
            default -> null;
        };
    }

    /** An escape can give half a character, which would become a question mark on its way. */
    private static String whole(JsonParser in, String text) throws JsonParseException {
        if (!new String(text.getBytes(UTF_8), UTF_8).equals(text)) {
            throw new JsonParseException(in, "a text has half a surrogate pair");
        }
        return text;
    }

    private static Object readObject(JsonParser in, String text) throws IOException {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
            if (object.containsKey(key)) {
                throw new JsonParseException(in, "a key is given twice");
            } else if (in.nextToken() == JsonToken.START_OBJECT && key.equals(RECORD)) {
                int start = (int) in.currentTokenLocation().getCharOffset();
                object.put(key, new Raw(text.substring(start, (int)
                        in.skipChildren().currentLocation().getCharOffset())));
            } else {
                object.put(whole(in, key), read(in, text));
            }
        }
        return object;
    }
}
