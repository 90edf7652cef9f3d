package dev.shunter.api.json;

import dev.shunter.api.ShunterException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The keys of one JSON object. A null counts as no value. A value of the wrong type throws {@link IllegalArgumentException}, with its place. */
public final class JsonObject {
    /** Reads a time like {@code 20s} as microseconds, and a size like {@code 20G} as bytes. Each throws {@link IllegalArgumentException}. */
    public record Units(ToLongFunction<String> time, ToLongFunction<String> size) {
        /** The API answers in plain numbers. */
        static final Units NONE = new Units(Long::parseLong, Long::parseLong);
    }

    private final Map<?, ?> values;
    private final String place;
    private final Units units;
    private final Set<String> asked;

    JsonObject(Map<?, ?> values, String place, Units units, Set<String> asked) {
        this.asked = asked;
        this.units = units;
        this.values = values;
        this.place = place;
    }

    public boolean has(String key) {
        return get(key) != null;
    }

    boolean hasObject(String key) {
        return get(key) instanceof Map;
    }

    /** Returns a copy that lacks this key. What is asked of the copy counts as asked of this object. */
    JsonObject without(String key) {
        Map<?, ?> rest = new LinkedHashMap<>(values);
        rest.remove(key);
        return new JsonObject(rest, place, units, asked);
    }

    List<String> keys() {
        return values.keySet().stream().map(Object::toString).toList();
    }

    /** For requests, in which a mistyped key must not pass. An answer may have keys that a later release has added. */
    public void refuseOthers() {
        keys().stream().filter(key -> !asked.contains(key)).findFirst().ifPresent(key -> {
            throw fault(key, "is not known");
        });
    }

    public @Nullable String textOrNull(String key) {
        return has(key) ? text(key) : null;
    }

    public String text(String key) {
        return as(String.class, get(key), key, "text");
    }

    public boolean flag(String key) {
        return has(key) && as(Boolean.class, get(key), key, "true or false");
    }

    public double real(String key) {
        double number = as(Number.class, get(key), key, "a number").doubleValue();
        if (!Double.isFinite(number)) {
            throw fault(key, "is too large");
        }
        return number;
    }

    public long count(String key) {
        double number = real(key);
        if (number != Math.rint(number) || Math.abs(number) >= 0x1p63) {
            throw fault(key, "must be a whole number");
        }
        return as(Number.class, get(key), key, "a number").longValue();
    }

    public int integer(String key) {
        long number = count(key);
        if (number != (int) number) {
            throw fault(key, "is too large");
        }
        return (int) number;
    }

    /** From bytes, or from text like 20G. */
    public long size(String key) {
        if (get(key) instanceof String text && text.matches("[\\d.]+")) {
            throw fault(key, "must be bytes, or a size like \"20G\"");
        }
        return get(key) instanceof String ? parse(key, units.size) : count(key);
    }

    private long parse(String key, ToLongFunction<String> unit) {
        try {
            return unit.applyAsLong(text(key));
        } catch (IllegalArgumentException e) {
            throw fault(key, "is faulty: " + e.getMessage());
        }
    }

    int umask(String key) {
        String digits = text(key);
        if (!digits.matches("0?[0-7]{3}")) {
            throw fault(key, "must be three octal digits, like \"022\"");
        }
        return Integer.parseInt(digits, 8);
    }

    /** An error's code. One of a later release counts as a plain failure. */
    public ShunterException.Code code() {
        String word = textOrNull("code");
        return Stream.of(ShunterException.Code.values())
                .filter(code -> JsonText.word(code).equals(word))
                .findFirst()
                .orElse(ShunterException.Code.FAILED);
    }

    Map<String, String> textsByName(String key) {
        Map<String, String> texts = new TreeMap<>();
        JsonObject given = object(key);
        given.keys().forEach(name -> texts.put(name, given.text(name)));
        return texts;
    }

    public <R extends Record> R as(Class<R> type) {
        return JsonRecords.read(this, type);
    }

    /** From seconds, or from text like 20s. */
    public Duration duration(String key) {
        long micros = get(key) instanceof String ? parse(key, units.time) : Math.round(real(key) * 1e6);
        return Duration.of(micros, ChronoUnit.MICROS);
    }

    /** From Unix time. */
    public Instant instant(String key) {
        return Instant.ofEpochMilli(Math.round(real(key) * 1e3));
    }

    <E extends Enum<?>> E constant(String key, E[] all) {
        String word = text(key);
        for (E each : all) {
            if (each.name().equalsIgnoreCase(word)) {
                return each;
            }
        }
        throw fault(key, "must be one of " + Stream.of(all).map(JsonText::word).toList());
    }

    String record() {
        return as(JsonText.Raw.class, get(JsonText.RECORD), JsonText.RECORD, "an object")
                .json();
    }

    public JsonObject object(String key) {
        return new JsonObject(as(Map.class, get(key), key, "an object"), place + key + ".", units, new HashSet<>());
    }

    public <T> @Nullable T orNull(String key, BiFunction<JsonObject, String, T> reader) {
        return has(key) ? reader.apply(this, key) : null;
    }

    <T> @Nullable T objectOrNull(String key, Function<JsonObject, T> reader) {
        return has(key) ? reader.apply(object(key)) : null;
    }

    /** Empty if there is no value. */
    public List<String> texts(String key) {
        return items(key, (item, where) -> as(String.class, item, where, "text"));
    }

    /** Empty if there is no value. */
    public <T> List<T> objects(String key, Function<JsonObject, T> reader) {
        return items(
                key,
                (item, where) -> reader.apply(new JsonObject(
                        as(Map.class, item, where, "an object"), place + where + ".", units, new HashSet<>())));
    }

    private <T> List<T> items(String key, BiFunction<Object, String, T> reader) {
        if (!has(key)) {
            return List.of();
        }
        List<T> items = new ArrayList<>();
        for (Object item : as(List.class, get(key), key, "a list")) {
            items.add(reader.apply(item, key + "[" + items.size() + "]"));
        }
        return Collections.unmodifiableList(items);
    }

    private @Nullable Object get(String key) {
        asked.add(key);
        return values.get(key);
    }

    private <T> T as(Class<T> type, @Nullable Object value, String key, String expected) {
        if (!type.isInstance(value)) {
            throw fault(key, value == null ? "is missing" : "must be " + expected);
        }
        return type.cast(value);
    }

    IllegalArgumentException fault(String key, String what) {
        return new IllegalArgumentException(String.format("the key '%.100s' %s", place + key, what));
    }
}
