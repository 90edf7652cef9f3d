package dev.shunter.schemas;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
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

    /** Beside an earlier release's record that cannot say all, the header with the one that can: a status's {@link JobSubmission}, or a {@link WorkerJoin}. */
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

    public byte[] encode(SpecificRecordBase record) {
        RecordType type = RecordType.of(record);
        return this == JSON ? JsonWriter.write(type, record) : type.binary.write(type.header, record);
    }

    /** Reads a value of this topic, or throws {@link WireException}. */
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
        if (value[0] != RecordType.MARKER[0]) {
            return JsonReader.read(types, topic, value, pool);
        }
        if (value.length < RecordType.HEADER_BYTES || value[1] != RecordType.MARKER[1]) {
            throw new WireException("the Avro single-object header is cut short or wrong");
        }
        for (RecordType type : types) {
            if (Arrays.equals(type.header, 0, RecordType.HEADER_BYTES, value, 0, RecordType.HEADER_BYTES)) {
                try {
                    return type.binary.read(value, RecordType.HEADER_BYTES);
                } catch (IllegalArgumentException e) {
                    throw new WireException(String.valueOf(e.getMessage()));
                }
            }
        }
        long fingerprint = ByteBuffer.wrap(value).order(ByteOrder.LITTLE_ENDIAN).getLong(RecordType.MARKER.length);
        throw new WireException(String.format(
                "no Avro schema of the %s has the fingerprint %016x",
                topic == null ? "header" : topic.label() + " topic", fingerprint));
    }
}
