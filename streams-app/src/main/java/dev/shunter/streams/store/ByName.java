package dev.shunter.streams.store;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/**
 * Copies one of the scheduler's records to and from the Avro record that stores it. The component {@code lookAt} is the
 * field {@code look_at}, and a constant is its name. The scheduler depends on no library, so it cannot hold Avro's classes.
 */
final class ByName {
    private record Shape(Constructor<?> constructor, List<RecordComponent> components, List<String> fields) {}

    private static final Map<Class<?>, Shape> SHAPES = new ConcurrentHashMap<>();

    private ByName() {}

    static <T extends SpecificRecordBase> T toAvro(Object value, Class<T> type) {
        return type.cast(stored(value, SpecificData.get().getSchema(type)));
    }

    static <T> T fromAvro(SpecificRecordBase record, Class<T> type) {
        return type.cast(requireNonNull(restored(record, type)));
    }

    private static Object stored(Object value, Schema schema) {
        if (schema.isUnion()) {
            return stored(value, schema.getTypes().get(1));
        } else if (value instanceof Enum<?> constant) {
            return constant.name();
        } else if (value instanceof Map<?, ?> map) {
            // Sorted, so that the same value always has the same bytes.
            Map<Object, Object> sorted = new TreeMap<>();
            map.forEach((key, each) -> sorted.put(key, stored(each, schema.getValueType())));
            return sorted;
        } else if (!value.getClass().isRecord()) {
            return value;
        }
        Shape shape = shapeOf(value.getClass());
        IndexedRecord record = (IndexedRecord) SpecificData.get().newRecord(null, schema);
        for (int i = 0; i < shape.fields.size(); i++) {
            Schema.Field field = schema.getField(shape.fields.get(i));
            try {
                Object part = shape.components.get(i).getAccessor().invoke(value);
                record.put(field.pos(), part == null ? null : stored(part, field.schema()));
            } catch (ReflectiveOperationException e) {
                throw new LinkageError("cannot store a " + value.getClass(), e);
            }
        }
        return record;
    }

    private static @Nullable Object restored(@Nullable Object value, Type type) {
        if (value instanceof List<?> list) {
            return List.copyOf(list);
        } else if (value instanceof Map<?, ?> map) {
            Map<Object, @Nullable Object> sorted = new TreeMap<>();
            map.forEach((key, each) ->
                    sorted.put(key, restored(each, ((ParameterizedType) type).getActualTypeArguments()[1])));
            return sorted;
        } else if (value != null && type instanceof Class<?> kind && kind.isEnum()) {
            return Stream.of(kind.getEnumConstants())
                    .filter(constant -> ((Enum<?>) constant).name().equals(value))
                    .findFirst()
                    .orElseThrow();
        } else if (value instanceof SpecificRecordBase record) {
            Shape shape = shapeOf((Class<?>) type);
            @Nullable Object[] parts = new Object[shape.fields.size()];
            Arrays.setAll(
                    parts,
                    i -> restored(
                            record.get(shape.fields.get(i)),
                            shape.components.get(i).getGenericType()));
            try {
                return shape.constructor.newInstance(parts);
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException("cannot restore a " + type, e);
            }
        }
        return value;
    }

    private static Shape shapeOf(Class<?> type) {
        return SHAPES.computeIfAbsent(type, unused -> {
            List<RecordComponent> components = List.of(type.getRecordComponents());
            return new Shape(
                    type.getConstructors()[0],
                    components,
                    components.stream()
                            .map(part ->
                                    part.getName().replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT))
                            .toList());
        });
    }
}
