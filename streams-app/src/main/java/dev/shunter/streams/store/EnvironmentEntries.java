package dev.shunter.streams.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * When each environment that no unfinished job has is to go. There are two entries for each, so that it is found by its key and by
 * its time. They lie under the empty name, which no pool has.
 */
public final class EnvironmentEntries {
    /** The key is the environment's own, and the time is in Unix milliseconds. */
    public record Due(long time, String key) {}

    private static final int PREFIX = 2;

    private final KeyValueStore<Bytes, byte[]> store;

    public EnvironmentEntries(KeyValueStore<Bytes, byte[]> store) {
        this.store = store;
    }

    /** Null if it has no entry. */
    public @Nullable Due find(String key) {
        byte[] value = store.get(byKey(key));
        return value == null ? null : new Due(ByteBuffer.wrap(value).getLong(1), key);
    }

    public void put(Due due) {
        store.put(
                byKey(due.key),
                ByteBuffer.allocate(1 + Long.BYTES)
                        .put(EntryCodec.VERSION)
                        .putLong(due.time)
                        .array());
        putTimeAlone(due);
    }

    /** It will come up in its turn, and cannot be found. */
    public void putTimeAlone(Due due) {
        store.put(byTime(due), new byte[] {EntryCodec.VERSION});
    }

    public void remove(Due due) {
        store.put(byKey(due.key), null);
        removeTimeAlone(due);
    }

    public void removeTimeAlone(Due due) {
        store.put(byTime(due), null);
    }

    /** The first few, from this time on. */
    public List<Due> first(long from, int most) {
        List<Due> found = new ArrayList<>();
        try (KeyValueIterator<Bytes, byte[]> entries =
                store.range(byTime(new Due(from, "")), byTime(new Due(Long.MAX_VALUE, "")))) {
            while (found.size() < most && entries.hasNext()) {
                ByteBuffer key = ByteBuffer.wrap(entries.next().key.get()).position(PREFIX);
                found.add(new Due(key.getLong(), UTF_8.decode(key).toString()));
            }
        }
        return found;
    }

    private static Bytes byKey(String key) {
        return Bytes.wrap(("\0" + (char) StoreKeys.ENVIRONMENT + key).getBytes(UTF_8));
    }

    private static Bytes byTime(Due due) {
        byte[] key = due.key.getBytes(UTF_8);
        return Bytes.wrap(ByteBuffer.allocate(PREFIX + Long.BYTES + key.length)
                .put((byte) 0)
                .put(StoreKeys.ENVIRONMENT_BY_TIME)
                .putLong(due.time)
                .put(key)
                .array());
    }
}
