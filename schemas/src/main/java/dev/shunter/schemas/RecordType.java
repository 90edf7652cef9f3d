package dev.shunter.schemas;

import static java.util.Objects.requireNonNull;

import dev.shunter.avro.AvroBinary;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.specific.SpecificRecordBase;

/** One of the records that topics carry, with its name in each encoding. */
final class RecordType {
    // The single-object encoding begins with this marker and the schema's fingerprint.
    static final byte[] MARKER = {(byte) 0xc3, 0x01};
    static final int HEADER_BYTES = MARKER.length + Long.BYTES;

    private static final Map<Class<?>, RecordType> BY_CLASS = new HashMap<>();
    private static final Map<Topic, List<RecordType>> BY_TOPIC = new EnumMap<>(Topic.class);

    /** Those that travel in a header. */
    static final List<RecordType> DETAILS = List.of(
            new RecordType(JobDetails::new),
            new RecordType(PoolDetails::new),
            new RecordType(MachineDetails::new),
            new RecordType(RepeatDetails::new),
            new RecordType(LaunchDetails::new),
            new RecordType(RunDetails::new),
            new RecordType(Attribution::new),
            new RecordType(ShareDetails::new),
            new RecordType(HoldDetails::new),
            new RecordType(StopDetails::new),
            new RecordType(JobResources::new),
            new RecordType(PoolResources::new),
            new RecordType(KindUsage::new));

    static {
        DETAILS.forEach(type -> BY_CLASS.put(type.blank.get().getClass(), type));
        for (Topic topic : Topic.values()) {
            BY_TOPIC.put(
                    topic,
                    topic.types.stream()
                            .map(blank ->
                                    BY_CLASS.computeIfAbsent(blank.get().getClass(), unused -> new RecordType(blank)))
                            .toList());
        }
    }

    final Supplier<SpecificRecordBase> blank;
    final String label;
    final byte[] header;
    final AvroBinary<SpecificRecordBase> binary;

    private RecordType(Supplier<SpecificRecordBase> blank) {
        this.blank = blank;
        Schema schema = blank.get().getSchema();
        this.label = schema.getName().replaceAll("(?<=.)(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
        this.header = ByteBuffer.allocate(HEADER_BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(MARKER)
                .putLong(SchemaNormalization.parsingFingerprint64(schema))
                .array();
        this.binary = new AvroBinary<>(blank);
    }

    static RecordType of(SpecificRecordBase record) {
        RecordType type = BY_CLASS.get(record.getClass());
        if (type == null) {
            throw new IllegalArgumentException(
                    "no topic carries " + record.getSchema().getName());
        }
        return type;
    }

    static List<RecordType> on(Topic topic) {
        return requireNonNull(BY_TOPIC.get(topic));
    }
}
