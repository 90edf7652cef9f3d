package dev.shunter.streams.records;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.RunDetails;
import dev.shunter.schemas.Topic;
import dev.shunter.schemas.WireException;
import java.nio.ByteBuffer;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * An input's bytes, and the place where its producer wrote them, which a rejection names even after a reroute.
 *
 * @param details the bytes of that header
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and copying every value would be waste.
public record Envelope(Topic topic, int partition, long offset, byte[] value, byte @Nullable [] details) {
    private static final String ORIGIN = "shunter.origin";
    private static final int MAX_DETAILS_BYTES = 1024;
    private static final int ORIGIN_BYTES = Integer.BYTES + Long.BYTES;

    public Envelope(Topic topic, int partition, long offset, byte[] value) {
        this(topic, partition, offset, value, null);
    }

    public static Envelope of(Record<byte[], byte[]> record, RecordMetadata metadata, String prefix) {
        Topic topic = metadata.topic().startsWith(Topic.ARRIVALS.label(), prefix.length() + 1)
                ? Topic.ARRIVALS
                : Topic.REPORTS;
        Header whole = topic == Topic.REPORTS ? record.headers().lastHeader(Codec.REQUEST_HEADER) : null;
        byte[] value = requireNonNullElse(whole != null ? whole.value() : record.value(), new byte[0]);
        Header more = record.headers().lastHeader(Codec.DETAILS_HEADER);
        byte[] details = more == null ? null : more.value();
        Header origin = record.headers().lastHeader(ORIGIN);
        if (origin == null || origin.value() == null || origin.value().length != ORIGIN_BYTES) {
            return new Envelope(topic, metadata.partition(), metadata.offset(), value, details);
        }
        ByteBuffer place = ByteBuffer.wrap(origin.value());
        return new Envelope(topic, place.getInt(), place.getLong(), value, details);
    }

    /** Null if there is none that can be read. */
    public @Nullable RunDetails run() {
        try {
            return details != null
                            && details.length <= MAX_DETAILS_BYTES
                            && Codec.decodeDetails(details) instanceof RunDetails run
                            && run.getRunTime() >= 0
                            && run.getRunTime() <= Limits.RUN_TIME
                    ? run
                    : null;
        } catch (WireException e) {
            return null;
        }
    }

    /** Makes a copy of this input name the same place, and say as much. */
    void markOrigin(Headers headers) {
        if (run() != null) {
            headers.add(Codec.DETAILS_HEADER, details);
        }
        headers.add(
                ORIGIN,
                ByteBuffer.allocate(ORIGIN_BYTES)
                        .putInt(partition)
                        .putLong(offset)
                        .array());
    }
}
