package dev.shunter.streams.records;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.schemas.Topic;
import java.nio.ByteBuffer;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;

/** An input's bytes, and the place where its producer wrote them, which a rejection names even after a reroute. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and copying every value would be waste.
public record Envelope(Topic topic, int partition, long offset, byte[] value) {
    private static final String ORIGIN = "shunter.origin";
    private static final int ORIGIN_BYTES = Integer.BYTES + Long.BYTES;

    public static Envelope of(Record<byte[], byte[]> record, RecordMetadata metadata, String prefix) {
        Topic topic = metadata.topic().startsWith(Topic.ARRIVALS.label(), prefix.length() + 1)
                ? Topic.ARRIVALS
                : Topic.REPORTS;
        byte[] value = requireNonNullElse(record.value(), new byte[0]);
        Header origin = record.headers().lastHeader(ORIGIN);
        if (origin == null || origin.value() == null || origin.value().length != ORIGIN_BYTES) {
            return new Envelope(topic, metadata.partition(), metadata.offset(), value);
        }
        ByteBuffer place = ByteBuffer.wrap(origin.value());
        return new Envelope(topic, place.getInt(), place.getLong(), value);
    }

    /** Makes a copy of this input name the same place. */
    void markOrigin(Headers headers) {
        headers.add(
                ORIGIN,
                ByteBuffer.allocate(ORIGIN_BYTES)
                        .putInt(partition)
                        .putLong(offset)
                        .array());
    }
}
