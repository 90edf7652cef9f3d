package dev.shunter.streams.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import org.apache.kafka.common.utils.Bytes;

/**
 * The keys of the {@code pools} store. {@link EntryCodec} has the values.
 *
 * <p>A key is the pool's name, a zero byte, a kind, and an 8-byte number or a note's name. So a pool's entries lie
 * together, with its own entry first. Entries that are fetched one by one lie under the empty name, which no pool has.
 */
final class StoreKeys {

    static final byte POOL = 0;
    static final byte MACHINE = 1;
    static final byte JOB = 2;
    static final byte INPUT = 3;
    static final byte NOTE = 4;
    private static final byte TASKS = 5;
    private static final byte SWEEP_ATTRIBUTION = 6;

    static final byte ENVIRONMENT = 7;
    static final byte ENVIRONMENT_BY_TIME = 8;
    static final byte DEFERRED_INPUT = 9;
    private static final int SUFFIX = 2 + Long.BYTES;

    record Key(String pool, byte kind, long number, String label) {}

    private StoreKeys() {}

    static Bytes key(byte[] pool, byte kind, long number) {
        return Bytes.wrap(ByteBuffer.allocate(pool.length + SUFFIX)
                .put(pool)
                .put((byte) 0)
                .put(kind)
                .putLong(number)
                .array());
    }

    static Bytes noteKey(String pool, String note) {
        return Bytes.wrap((pool + '\0' + (char) NOTE + note).getBytes(UTF_8));
    }

    static Bytes tasksKey(String pool, String array) {
        return Bytes.wrap(("\0" + (char) TASKS + pool + '\0' + array).getBytes(UTF_8));
    }

    static Bytes sweepAttributionKey(String pool) {
        return Bytes.wrap(("\0" + (char) SWEEP_ATTRIBUTION + pool).getBytes(UTF_8));
    }

    /** A note's name is given back as its label. */
    static Key readKey(Bytes key) {
        byte[] bytes = key.get();
        int end = 0;
        while (bytes[end] != 0) {
            end++;
        }
        String pool = new String(bytes, 0, end, UTF_8);
        return bytes[end + 1] == NOTE
                ? new Key(pool, NOTE, 0, new String(bytes, end + 2, bytes.length - end - 2, UTF_8))
                : new Key(pool, bytes[end + 1], ByteBuffer.wrap(bytes).getLong(end + 2), "");
    }
}
