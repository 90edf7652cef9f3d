package dev.shunter.api.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * One message of a stream: a numbered chunk, and word of how the other direction stands. docs/streams.md has its bytes.
 *
 * @param worker the {@linkplain #address address} of the worker's end
 * @param stream a random number that tells this stream from the others of its two ends
 * @param number the chunk's, from 0. In a frame with no chunk, that of the next one
 * @param taken how many chunks the sender's reader has taken
 * @param wanted the number of a chunk that has not come, from which on all are to be sent again, or -1
 */
@SuppressWarnings("ArrayRecordComponent") // Frames are never compared, and a copy would only cost time.
public record Frame(String worker, long stream, long number, long taken, long wanted, Kind kind, byte[] data) {
    public static final int MOST_BYTES = 64 << 10;

    static final byte[] NO_DATA = {};

    private static final int HEAD_BYTES = 4 * Long.BYTES + 1 + Short.BYTES + Integer.BYTES;

    /** A kind's code is its place here. */
    public enum Kind {
        /** No chunk. It shows that its sender is alive. */
        STATUS,
        /** No chunk. Its sender has left the stream. */
        CLOSE,
        BEGIN,
        DATA,
        /** What a job writes to standard error. */
        ERRORS,
        /** A terminal's new size. */
        SIZE,
        END
    }

    public static String address(String pool, String worker) {
        return pool + '\0' + worker;
    }

    /** The answer of one who does not know this frame's stream, or no longer. */
    public Frame refusal() {
        return new Frame(worker, stream, 0, 0, -1, Kind.CLOSE, NO_DATA);
    }

    /** One that belongs to no stream, and only shows that a connection is alive. */
    public static Frame heartbeat() {
        return new Frame("", 0, 0, 0, -1, Kind.STATUS, NO_DATA);
    }

    public String text() {
        return new String(data, UTF_8);
    }

    @SuppressWarnings("EnumOrdinal") // New kinds go at the end.
    public byte[] toBytes() {
        byte[] name = worker.getBytes(UTF_8);
        return ByteBuffer.allocate(HEAD_BYTES + name.length + data.length)
                .putLong(stream)
                .putLong(number)
                .putLong(taken)
                .putLong(wanted)
                .put((byte) kind.ordinal())
                .putShort((short) name.length)
                .putInt(data.length)
                .put(name)
                .put(data)
                .array();
    }

    /** Throws {@link IOException} also for what is no frame. */
    public static Frame read(DataInputStream in) throws IOException {
        long stream = in.readLong();
        long number = in.readLong();
        long taken = in.readLong();
        long wanted = in.readLong();
        int kind = in.readUnsignedByte();
        int nameBytes = in.readShort();
        int dataBytes = in.readInt();
        if (kind >= Kind.values().length || nameBytes < 0 || dataBytes < 0 || dataBytes > MOST_BYTES) {
            throw new IOException("it is no frame of a stream");
        }
        byte[] name = new byte[nameBytes];
        byte[] data = new byte[dataBytes];
        in.readFully(name);
        in.readFully(data);
        return new Frame(new String(name, UTF_8), stream, number, taken, wanted, Kind.values()[kind], data);
    }
}
