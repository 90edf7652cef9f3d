package dev.shunter.schemas;

import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** The fields that records of different types share. */
public final class Records {
    private Records() {}

    /** The name in JSON's {@code type} key: {@code submit_job} for {@link SubmitJob}. */
    public static String type(SpecificRecordBase record) {
        return RecordType.of(record).label;
    }

    /** The types that a topic carries. */
    public static List<String> types(Topic topic) {
        return RecordType.on(topic).stream().map(type -> type.label).toList();
    }

    /** Their schemas, in the same order. */
    public static List<Schema> schemas(Topic topic) {
        return RecordType.on(topic).stream()
                .map(type -> type.blank.get().getSchema())
                .toList();
    }

    /** Null only for the rejection of an input whose pool could not be read. */
    public static @Nullable String pool(SpecificRecordBase record) {
        return (String) record.get(0);
    }

    /** An event's number in its pool, or 0 for a rejection that belongs to no open pool. */
    public static long sequence(SpecificRecordBase event) {
        return field(event, "sequence") instanceof Long sequence ? sequence : 0;
    }

    /** For an event that has no number of its own, as an order to a worker has none: the number of the one before. Otherwise null. */
    public static @Nullable Long follows(SpecificRecordBase event) {
        return (Long) field(event, "follows");
    }

    public static @Nullable String job(SpecificRecordBase record) {
        return (String) field(record, "job");
    }

    public static @Nullable String worker(SpecificRecordBase record) {
        return (String) field(record, "worker");
    }

    public static @Nullable String machine(SpecificRecordBase record) {
        return (String) field(record, "machine");
    }

    private static @Nullable Object field(SpecificRecordBase record, String name) {
        Schema.Field field = record.getSchema().getField(name);
        return field == null ? null : record.get(field.pos());
    }
}
