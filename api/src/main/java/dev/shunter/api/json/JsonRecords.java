package dev.shunter.api.json;

import dev.shunter.api.jobs.JobState;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Binds the API's records to JSON. The component {@code timeLimit} has the key {@code time_limit}.
 *
 * <p>A library would do this, but a command pays for it at every start: 15 ms for jackson-jr and 52 ms for Jackson's
 * databind, where all of {@code shunter submit} takes about 120 ms.
 */
public final class JsonRecords {
    /** The keys that are not their component's name, by the component alone or behind its record's name. */
    private static final Map<String, String> KEYS = Map.ofEntries(
            Map.entry("machineClass", "class"),
            Map.entry("secondsPerUnit", "time_per_unit"),
            Map.entry("arguments", "args"),
            Map.entry("json", "record"),
            Map.entry("Event.time", "at"),
            Map.entry("History.id", "job"),
            Map.entry("History.array", "progress"),
            Map.entry("JobCounts.id", "array"),
            Map.entry("EarlierEnd.array", "progress"),
            Map.entry("PoolInfo.name", "pool"),
            Map.entry("Owner.name", "owner"),
            Map.entry("Signal.name", "signal"),
            Map.entry("Scheduling.time", "any_time"),
            Map.entry("notifyOf", "notify"),
            Map.entry("timesByClass", "time"));

    private record Part(String key, RecordComponent component, Type type) {
        @Nullable
        Object of(Record record) {
            try {
                return component.getAccessor().invoke(record);
            } catch (ReflectiveOperationException e) {
                throw new LinkageError("cannot read " + component, e);
            }
        }
    }

    private static final Map<Class<?>, List<Part>> PARTS = new ConcurrentHashMap<>();

    private JsonRecords() {}

    /** The record's keys and values, in its own order. The map may be changed. */
    public static Map<String, @Nullable Object> write(Record record) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        for (Part part : partsOf(record.getClass())) {
            Object value = part.of(record);
            if (value instanceof String text && part.key.equals(JsonText.RECORD)) {
                value = new JsonText.Raw(text);
            } else if (value instanceof Integer umask && part.key.equals("umask")) {
                value = Integer.toOctalString(01000 + umask).substring(1);
            }
            json.put(part.key, value);
        }
        return json;
    }

    /** For a request: the keys in which the record differs from the usual one. Throws {@link IllegalArgumentException}. */
    public static <R extends Record> Map<String, @Nullable Object> write(R record, R usual) {
        Map<String, @Nullable Object> json = write(record);
        for (Part part : partsOf(record.getClass())) {
            Object value = part.of(record);
            if (Objects.equals(value, part.of(usual))) {
                json.remove(part.key);
            } else if (value instanceof Double number && !Double.isFinite(number)) {
                throw new IllegalArgumentException("the " + part.key + " is not a number");
            }
        }
        return json;
    }

    /** A number must have its key. Anything else that has none is null, false or empty. */
    public static <R extends Record> R read(JsonObject json, Class<R> type) {
        return read(json, type, null);
    }

    /** For a request: what has no key is as in the usual record. */
    @SuppressWarnings("unchecked") // A record's class is final.
    public static <R extends Record> R read(JsonObject json, R usual) {
        return read(json, (Class<R>) usual.getClass(), usual);
    }

    private static <R> R read(JsonObject json, Class<R> type, @Nullable Record usual) {
        List<Part> parts = partsOf(type);
        @Nullable Object[] values = new Object[parts.size()];
        for (int i = 0; i < values.length; i++) {
            Part part = parts.get(i);
            boolean neverNull = part.component.getType().isPrimitive() || part.type instanceof ParameterizedType;
            if (json.has(part.key) || (usual == null && neverNull)) {
                values[i] = value(json, part.key, part.type);
            } else if (usual != null) {
                values[i] = part.of(usual);
            }
        }
        try {
            return type.cast(type.getConstructors()[0].newInstance(values));
        } catch (ReflectiveOperationException e) {
            throw e.getCause() instanceof IllegalArgumentException invalid ? invalid : new IllegalStateException(e);
        }
    }

    private static Object value(JsonObject json, String key, Type type) {
        if (type instanceof ParameterizedType generic) {
            Type[] of = generic.getActualTypeArguments();
            if (of.length == 2) {
                return json.has(key) ? map(json.object(key), of[0], of[1]) : Map.of();
            }
            return of[0] == String.class
                    ? json.texts(key)
                    : json.objects(key, item -> read(item, (Class<?>) of[0], null));
        }
        Class<?> plain = (Class<?>) type;
        return switch (plain.getSimpleName()) {
            case "String" -> key.equals(JsonText.RECORD) ? json.record() : json.text(key);
            case "boolean", "Boolean" -> json.flag(key);
            case "int", "Integer" -> key.equals("umask") ? json.umask(key) : json.integer(key);
            case "long", "Long" -> key.contains("memory") ? json.size(key) : json.count(key);
            case "double", "Double" -> json.real(key);
            case "Duration" -> json.duration(key);
            case "Instant" -> json.instant(key);
            case "Code" -> json.code();
            case "Alarm" -> SpecJson.alarm(json.object(key));
            default ->
                plain.isEnum()
                        ? json.constant(key, (Enum<?>[]) plain.getEnumConstants())
                        : read(json.object(key), plain, null);
        };
    }

    private static Map<Object, Object> map(JsonObject json, Type keys, Type values) {
        Map<Object, Object> map = new LinkedHashMap<>();
        for (String name : json.keys()) {
            Object key = keys == JobState.class ? JobState.labelled(name) : name;
            // A later release may count jobs in more states.
            if (key != null) {
                map.put(key, values == String.class ? json.text(name) : number(json, name, values));
            }
        }
        return Collections.unmodifiableMap(map);
    }

    /** A map's keys are users' text, so none of them has a meaning of its own. */
    private static Object number(JsonObject json, String name, Type type) {
        return type == Duration.class ? json.duration(name) : (Object) json.count(name);
    }

    private static List<Part> partsOf(Class<?> type) {
        return PARTS.computeIfAbsent(
                type,
                unused -> Stream.of(type.getRecordComponents())
                        .map(component ->
                                new Part(keyOf(type, component.getName()), component, component.getGenericType()))
                        .toList());
    }

    private static String keyOf(Class<?> record, String component) {
        String key = KEYS.getOrDefault(component, KEYS.get(record.getSimpleName() + "." + component));
        return key != null ? key : component.replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT);
    }
}
