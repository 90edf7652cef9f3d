package dev.shunter.streams.store;

import dev.shunter.schemas.Topic;
import dev.shunter.streams.records.Envelope;
import dev.shunter.streams.state.StoredInput;
import java.nio.ByteBuffer;

/** The entry of an input that has to wait. */
final class InputFormat {
    private static final EntryCodec<StoredInput> CODEC = new EntryCodec<>(StoredInput::new);

    private InputFormat() {}

    static byte[] write(Envelope input) {
        ByteBuffer details = input.run() == null ? null : ByteBuffer.wrap(input.details());
        return CODEC.write(new StoredInput(
                input.topic().name(), input.partition(), input.offset(), ByteBuffer.wrap(input.value()), details));
    }

    static Envelope read(byte[] value) {
        StoredInput input = CODEC.read(value);
        return new Envelope(
                Topic.valueOf(input.getTopic()),
                input.getPartition(),
                input.getOffset(),
                EntryCodec.bytesOf(input.getValue()),
                input.getDetails() == null ? null : EntryCodec.bytesOf(input.getDetails()));
    }
}
