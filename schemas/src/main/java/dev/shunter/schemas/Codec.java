package dev.shunter.schemas;

import dev.shunter.avro.AvroBinary;
import dev.shunter.avro.ReleasedSchemas;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/**
 * Writes records as Avro single objects or as plain JSON, and reads either. The first byte tells them apart: 0xC3
 * cannot begin a JSON object. The methods are thread-safe.
 */
public enum Codec {
    AVRO,
    JSON;

    /** The largest value that the router takes on an input topic. */
    public static final int MAX_INPUT_BYTES = 128 * 1024;

    /** The Kafka header in which a {@link JobDetails} or the like goes with a record, encoded as that is. */
    public static final String DETAILS_HEADER = "shunter.details";

    /** The header in which a live job's {@link Completion} carries its last {@link JobStatus}. */
    public static final String JOB_HEADER = "shunter.job";

    /** The header in which a {@link JobStatus} has its {@link JobSubmission}, and a {@link Join} may have a {@link WorkerJoin}. */
    public static final String REQUEST_HEADER = "shunter.request";

    /** The header in which a {@link Start} carries its job's {@link LaunchDetails}. */
    public static final String LAUNCH_HEADER = "shunter.launch";

    /** The header in which a job's {@link Hold}, or its first {@link Assignment}, has its labels as {@link LaunchDetails}. */
    public static final String LABELS_HEADER = "shunter.labels";

    /** A {@link LogChunk} that has this header, with any value, holds what its job wrote to standard error. */
    public static final String ERROR_HEADER = "shunter.stderr";

    /** The header in which a {@link PoolStatus} has its {@link ShareDetails}. */
    public static final String SHARES_HEADER = "shunter.shares";

    /** The header in which a {@link Hold} has its {@link HoldDetails}. */
    public static final String HOLD_HEADER = "shunter.hold";

    /** The header for {@link StopDetails}. */
    public static final String STOP_HEADER = "shunter.stop";

    /** The header in which an event has its {@link Attribution}. */
    public static final String BY_HEADER = "shunter.by";

    /** The header for a {@link JobResources}, a {@link PoolResources} or a {@link KindUsage}. */
    public static final String RESOURCES_HEADER = "shunter.resources";

    /** The header in which an event or a status that answers a request has its {@link AnswerDetails}. */
    public static final String ANSWERS_HEADER = "shunter.answers";

    /** The header for {@link JobFacts} or {@link PoolFacts}. */
    public static final String FACTS_HEADER = "shunter.facts";

    /** The header for {@link NoticeDetails}. */
    public static final String NOTICE_HEADER = "shunter.notice";

    /** How many of a {@link JobSubmission}'s fields the {@link #REQUEST_HEADER} has. Other programs read it by its fingerprint. */
    public static final int REQUEST_FIELDS = 34;

    private static final ReleasedSchemas RELEASED = new ReleasedSchemas(Codec.class);

    /** A class of its own, so that only a router builds it. */
    private static final class RequestHeader {
        static final AvroBinary<JobSubmission> BINARY =
                new AvroBinary<>(JobSubmission::new, firstFields(JobSubmission.getClassSchema()));

        private static Schema firstFields(Schema whole) {
            List<Schema.Field> fields = whole.getFields().stream()
                    .limit(REQUEST_FIELDS)
                    .map(field -> new Schema.Field(field, field.schema()))
                    .toList();
            return Schema.createRecord(whole.getName(), null, whole.getNamespace(), false, fields);
        }
    }

    public byte[] encode(SpecificRecordBase record) {
        RecordType type = RecordType.of(record);
        return this == JSON ? JsonWriter.write(type, record, record.getSchema()) : type.binary.write(record);
    }

    /** Encodes the value of a header. */
    public byte[] encodeHeader(SpecificRecordBase record) {
        if (record instanceof JobSubmission request) {
            return this == JSON
                    ? JsonWriter.write(RecordType.of(request), request, RequestHeader.BINARY.schema())
                    : RequestHeader.BINARY.write(request);
        }
        return encode(record);
    }

    /** Makes a {@link JobSubmission} of a {@link SubmitJob}, and so on for each short form of an input. Any other record stays. */
    public static SpecificRecordBase widen(SpecificRecordBase record) {
        RecordType type = RecordType.of(record);
        RecordType widest = type.widest();
        return widest == type
                ? record
                : widest.binary.read(type.binary.write(record), AvroBinary.HEADER_BYTES, type.binary.schema());
    }

    /** Reads a value of this topic, or throws {@link WireException}. An input in JSON comes in its {@linkplain #widen widest} form. */
    public static SpecificRecordBase decode(Topic topic, byte[] value) {
        return decode(topic, value, null);
    }

    /** As {@link #decode(Topic, byte[])}, with the pool to assume where JSON names none: the record's key. */
    public static SpecificRecordBase decode(Topic topic, byte[] value, @Nullable String pool) {
        return decode(RecordType.on(topic), topic, value, pool);
    }

    /** Reads the value of a {@link #DETAILS_HEADER}, or throws {@link WireException}. */
    public static SpecificRecordBase decodeDetails(byte[] value) {
        return decode(RecordType.DETAILS, null, value, null);
    }

    private static SpecificRecordBase decode(
            List<RecordType> types, @Nullable Topic topic, byte[] value, @Nullable String pool) {
        if (value.length == 0) {
            throw new WireException("the value is empty");
        }
        if (value[0] == 0) {
            throw new WireException(
                    "the value begins with a zero byte, as a schema registry's framing does, which needs --schema-registry");
        }
        if (!AvroBinary.isSingleObject(value)) {
            return JsonReader.read(types, topic, value, pool);
        }
        try {
            return decodeAvro(types, topic, value);
        } catch (IllegalArgumentException e) {
            throw new WireException(String.valueOf(e.getMessage()));
        }
    }

    private static SpecificRecordBase decodeAvro(List<RecordType> types, @Nullable Topic topic, byte[] value) {
        long fingerprint = AvroBinary.fingerprintOf(value, 0);
        for (RecordType type : types) {
            if (type.binary.fingerprint() == fingerprint) {
                return type.binary.read(value, AvroBinary.HEADER_BYTES, type.binary.schema());
            }
        }
        Schema released = RELEASED.findByFingerprint(fingerprint);
        for (RecordType type : types) {
            if (released != null
                    && released.getName().equals(type.binary.schema().getName())) {
                return type.binary.read(value, AvroBinary.HEADER_BYTES, released);
            }
        }
        throw new WireException(String.format(
                "no Avro schema of the %s has the fingerprint %016x",
                topic == null ? "header" : topic.label() + " topic", fingerprint));
    }
}
