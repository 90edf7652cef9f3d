package dev.shunter.client.database;

import static java.util.Objects.requireNonNull;

import dev.shunter.records.ListedJob;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.Topic;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;

/** A record's value and headers in one column, as the router wrote them: a length and the value, then a name, a length and a value for each header. */
final class StoredRecord {
    private StoredRecord() {}

    static byte[] pack(byte[] value, Headers headers, Set<String> without) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(2 * value.length);
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeInt(value.length);
            out.write(value);
            for (Header header : headers) {
                if (header.value() != null && !without.contains(header.key())) {
                    out.writeUTF(header.key());
                    out.writeInt(header.value().length);
                    out.write(header.value());
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** It has only a value and headers. */
    static ConsumerRecord<byte[], byte[]> unpack(byte[] bytes) {
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
            ConsumerRecord<byte[], byte[]> record = new ConsumerRecord<>("", 0, 0, null, in.readNBytes(in.readInt()));
            while (in.available() > 0) {
                record.headers().add(in.readUTF(), in.readNBytes(in.readInt()));
            }
            return record;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static ListedJob job(byte[] bytes) {
        ConsumerRecord<byte[], byte[]> record = unpack(bytes);
        return requireNonNull(ListedJob.read((JobStatus) Codec.decode(Topic.JOBS, record.value()), record));
    }
}
