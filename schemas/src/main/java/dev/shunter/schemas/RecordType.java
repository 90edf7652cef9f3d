package dev.shunter.schemas;

import static java.util.Objects.requireNonNull;

import dev.shunter.avro.AvroBinary;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecordBase;

/** One of the records that topics carry, with its name in each encoding. */
final class RecordType {

    private static final Map<Class<?>, RecordType> BY_CLASS = new HashMap<>();
    private static final Map<Topic, List<RecordType>> BY_TOPIC = new EnumMap<>(Topic.class);

    private static final Map<String, RecordType> WIDEST = new HashMap<>();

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
            new RecordType(KindUsage::new),
            new RecordType(JobFacts::new),
            new RecordType(PoolFacts::new),
            new RecordType(NoticeDetails::new),
            new RecordType(AnswerDetails::new));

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
        for (RecordType type : BY_CLASS.values()) {
            type.binary.schema().getAliases().forEach(alias -> WIDEST.put(alias, type));
        }
    }

    final Supplier<SpecificRecordBase> blank;
    final String label;

    final AvroBinary<SpecificRecordBase> binary;

    private RecordType(Supplier<SpecificRecordBase> blank) {
        this.blank = blank;
        this.binary = new AvroBinary<>(blank);
        this.label =
                binary.schema().getName().replaceAll("(?<=.)(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
    }

    /** The type of an input that has all this one's fields and names it as an alias, or else this one. */
    RecordType widest() {
        return WIDEST.getOrDefault(binary.schema().getFullName(), this);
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
