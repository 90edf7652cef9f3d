package dev.shunter.schemas;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Reads plain JSON into a record, led by its schema. Every complaint names the key that it is about. */
final class JsonReader {
    private static final ObjectMapper JSON = JsonMapper.builder(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(8)
                            .maxNumberLength(60)
                            .build())
                    // Keys are users' text, which must not pile up in a shared table.
                    .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .build())
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();

    private JsonReader() {}

    /** The topic is null for a header. */
    static SpecificRecordBase read(List<RecordType> types, @Nullable Topic topic, byte[] value, @Nullable String pool) {
        ObjectNode object = parse(value);
        SpecificRecordBase blank =
                typeOf(types, topic, object.remove("type")).widest().blank.get();
        if (topic == null || !topic.isInput()) {
            // Where watch --json puts the headers.
            object.remove(List.of("details", "by", "shares", "hold", "resources"));
        } else if (pool != null && !object.hasNonNull("pool")) {
            object.put("pool", pool);
        }
        JsonNode time = object.path("time");
        if (blank instanceof JobSubmission && (time.isNumber() || time.isTextual()) && !object.has("any_time")) {
            // One time is for any class. It is read here, so that a complaint names the key that was written.
            long micros = (Long) value(Schema.create(Schema.Type.LONG), "microseconds", object.remove("time"), "time");
            object.put("any_time", BigDecimal.valueOf(micros, 6));
        }
        return fill(blank, object, "");
    }

    private static ObjectNode parse(byte[] value) {
        try (JsonParser parser = JSON.createParser(value)) {
            JsonNode root = JSON.readTree(parser);
            if (root instanceof ObjectNode object && parser.nextToken() == null) {
                return object;
            }
            throw new WireException("the value must be one JSON object");
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            throw new WireException(
                    "the value is not valid JSON" + (at == null ? "" : " at column " + at.getColumnNr()) + causeOf(e));
        } catch (IOException | NumberFormatException e) {
            throw new WireException("the value is not valid JSON");
        }
    }

    /** Jackson's own words are about its settings and tokens, which mean nothing to the sender. */
    private static String causeOf(JsonProcessingException fault) {
        String said = String.valueOf(fault.getOriginalMessage());
        if (said.startsWith("Duplicate field")) {
            return ". Duplicate key:" + said.substring("Duplicate field".length());
        } else if (said.contains("end-of-input")) {
            return ": it ends too soon";
        }
        return fault instanceof StreamConstraintsException
                ? ": its nesting depth is over 8, or a number is too long"
                : "";
    }

    private static RecordType typeOf(List<RecordType> types, @Nullable Topic topic, @Nullable JsonNode label) {
        if (label == null && topic == Topic.ARRIVALS) {
            return types.get(0);
        }
        for (RecordType type : types) {
            if (label != null && type.label.equals(label.textValue())) {
                return type;
            }
        }
        throw wrong(
                "type",
                "must be one of "
                        + String.join(
                                ", ", types.stream().map(type -> type.label).toList()));
    }

    private static SpecificRecordBase fill(SpecificRecordBase record, JsonNode object, String path) {
        Schema schema = record.getSchema();
        for (Map.Entry<String, JsonNode> entry : object.properties()) {
            if (schema.getField(entry.getKey()) == null) {
                List<String> known =
                        schema.getFields().stream().map(Schema.Field::name).toList();
                throw wrong(path + entry.getKey(), "is not a known key; those are " + String.join(", ", known));
            }
        }
        for (Schema.Field field : schema.getFields()) {
            JsonNode node = object.get(field.name());
            if (node != null && !node.isNull()) {
                record.put(field.pos(), value(field.schema(), field.getProp("unit"), node, path + field.name()));
            } else if (field.hasDefaultValue()) {
                SpecificData model = record.getSpecificData();
                record.put(field.pos(), model.deepCopy(field.schema(), model.getDefaultValue(field)));
            } else {
                throw wrong(path + field.name(), "is missing");
            }
        }
        return record;
    }

    private static Object value(Schema type, @Nullable String unit, JsonNode node, String path) {
        try {
            return switch (type.getType()) {
                case UNION -> value(type.getTypes().get(1), unit, node, path);
                case RECORD ->
                    fill(
                            (SpecificRecordBase) SpecificData.get().newRecord(null, type),
                            expect(node, node.isObject(), "an object"),
                            path + ".");
                case MAP -> {
                    Map<String, Object> map = new LinkedHashMap<>();
                    for (Map.Entry<String, JsonNode> entry : expect(
                                    node, node.isObject(), "an object, like {\"cpu\": 90}")
                            .properties()) {
                        if (!entry.getValue().isNull()) {
                            map.put(
                                    wellFormed(entry.getKey()),
                                    value(type.getValueType(), unit, entry.getValue(), path + "." + entry.getKey()));
                        }
                    }
                    yield map;
                }
                case ARRAY -> {
                    List<Object> list = new ArrayList<>();
                    for (JsonNode item : expect(node, node.isArray(), "an array")) {
                        list.add(value(type.getElementType(), unit, item, path + "[" + list.size() + "]"));
                    }
                    yield list;
                }
                case ENUM -> {
                    String symbol = text(node).toUpperCase(Locale.ROOT);
                    expect(
                            node,
                            type.hasEnumSymbol(symbol),
                            "one of " + String.join(", ", type.getEnumSymbols()).toLowerCase(Locale.ROOT));
                    yield SpecificData.get().createEnum(symbol, type);
                }
                // People write an id as a number.
                case STRING -> node.isIntegralNumber() ? node.asText() : text(node);
                case BYTES -> ByteBuffer.wrap(Base64.getDecoder().decode(text(node)));
                case BOOLEAN -> expect(node, node.isBoolean(), "true or false").booleanValue();
                case DOUBLE -> expect(node, node.isNumber(), "a number").doubleValue();
                case INT -> expect(node, node.isInt(), "a whole number").intValue();
                case LONG -> type.getLogicalType() != null ? instant(text(node)) : (Object) number(unit, node);
                default -> throw new IllegalStateException("no schema uses " + type);
            };
        } catch (IllegalArgumentException | DateTimeException e) {
            throw new WireException("\"" + Text.excerpt(path) + "\": " + e.getMessage());
        }
    }

    /** ISO 8601, also as databases and date(1) write it: with a blank for the T, or no colon in the offset. */
    private static Instant instant(String text) {
        return Instant.parse(text.replace(' ', 'T').replaceFirst("([+-]\\d\\d)(\\d\\d)$", "$1:$2"));
    }

    private static long number(@Nullable String unit, JsonNode node) {
        if (unit != null && unit.equals("bytes")) {
            return node.isTextual() ? Quantities.size(node.textValue()) : number(null, node);
        }
        if (unit == null) {
            return expect(node, node.isIntegralNumber() && node.canConvertToLong(), "a whole number")
                    .longValue();
        }
        if (node.isTextual()) {
            return unit.equals("microseconds")
                    ? Quantities.duration(node.textValue())
                    : Quantities.decimal(node.textValue());
        }
        return Quantities.millionths(expect(node, node.isNumber(), "a number").decimalValue());
    }

    private static String text(JsonNode node) {
        return wellFormed(expect(node, node.isTextual(), "a string").textValue());
    }

    /** Half a surrogate pair does not survive UTF-8, so an id with one would change when it was stored. */
    private static String wellFormed(String text) {
        if (text.codePoints().anyMatch(point -> Character.getType(point) == Character.SURROGATE)) {
            throw new IllegalArgumentException("holds half of a surrogate pair");
        }
        return text;
    }

    private static JsonNode expect(JsonNode node, boolean met, String what) {
        if (!met) {
            throw new IllegalArgumentException("must be " + what);
        }
        return node;
    }

    private static WireException wrong(String path, String complaint) {
        return new WireException("\"" + Text.excerpt(path) + "\" " + complaint);
    }
}
