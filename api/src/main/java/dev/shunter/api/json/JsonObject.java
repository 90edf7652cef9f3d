package dev.shunter.api.json;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The keys of one JSON object. A null counts as no value. A value of the wrong type throws {@link IllegalArgumentException}, with its place. */
public final class JsonObject {
    private final Map<?, ?> values;
    private final String place;
    private final List<String> asked = new ArrayList<>();

    JsonObject(Map<?, ?> values, String place) {
        this.values = values;
        this.place = place;
    }

    public boolean has(String key) {
        return get(key) != null;
    }

    boolean hasObject(String key) {
        return get(key) instanceof Map;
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
        if (!(get(key) instanceof String text)) {
            return count(key);
        }
        Matcher size =
                Pattern.compile("(?i)(\\d{1,9}(?:\\.\\d{1,9})?) ?([KMGT])i?B?").matcher(text);
        if (!size.matches()) {
            throw fault(key, "must be bytes, or a size like \"20G\"");
        }
        return (long) Math.ceil(Math.scalb(
                Double.parseDouble(size.group(1)),
                10 * (1 + "KMGT".indexOf(Character.toUpperCase(size.group(2).charAt(0))))));
    }

    /** By name. Empty if there is no value. */
    public Map<String, Long> counts(String key) {
        Map<String, Long> counts = new TreeMap<>();
        if (has(key)) {
            JsonObject given = object(key);
            given.keys().forEach(name -> counts.put(name, given.count(name)));
        }
        return counts;
    }

    /** From seconds. */
    public Duration duration(String key) {
        return Duration.of(Math.round(real(key) * 1e6), ChronoUnit.MICROS);
    }

    /** From Unix time. */
    public Instant instant(String key) {
        return Instant.ofEpochMilli(Math.round(real(key) * 1e3));
    }

    <E extends Enum<E>> E constant(String key, E[] all) {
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
        return new JsonObject(as(Map.class, get(key), key, "an object"), place + key + ".");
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

    /** Likewise. */
    public <T> List<T> objects(String key, Function<JsonObject, T> reader) {
        return items(
                key,
                (item, where) ->
                        reader.apply(new JsonObject(as(Map.class, item, where, "an object"), place + where + ".")));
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
