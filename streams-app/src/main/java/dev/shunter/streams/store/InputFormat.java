package dev.shunter.streams.store;

import dev.shunter.schemas.Topic;
import dev.shunter.streams.legacy.Versions;
import dev.shunter.streams.records.Envelope;
import dev.shunter.streams.state.StoredInput;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.message.MessageDecoder;
import org.apache.avro.message.RawMessageDecoder;

/** An input that has to wait. From format 4 a value names its schema, so the record can gain a field with no new format. */
final class InputFormat {
    private static final Schema EARLIER = SchemaBuilder.record("StoredInput")
            .fields()
            .requiredString("topic")
            .requiredInt("partition")
            .requiredLong("offset")
            .requiredBytes("value")
            .endRecord();

    private static final MessageDecoder<StoredInput> BEFORE_FORMAT_4 =
            new RawMessageDecoder<>(new StoredInput().getSpecificData(), EARLIER, StoredInput.getClassSchema());

    private InputFormat() {}

    static byte[] write(Envelope input) {
        ByteBuffer details = input.run() == null ? null : ByteBuffer.wrap(input.details());
        StoredInput stored = new StoredInput(
                input.topic().name(), input.partition(), input.offset(), ByteBuffer.wrap(input.value()), details);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(Versions.CURRENT);
        try {
            StoredInput.getEncoder().encode(stored, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toByteArray();
    }

    static Envelope read(byte[] value) {
        MessageDecoder<StoredInput> decoder = value[0] < Versions.CURRENT ? BEFORE_FORMAT_4 : StoredInput.getDecoder();
        try {
            StoredInput input = decoder.decode(ByteBuffer.wrap(value, 1, value.length - 1));
            return new Envelope(
                    Topic.valueOf(input.getTopic()),
                    input.getPartition(),
                    input.getOffset(),
                    bytesOf(input.getValue()),
                    input.getDetails() == null ? null : bytesOf(input.getDetails()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static byte[] bytesOf(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.get(bytes);
        return bytes;
    }
}
