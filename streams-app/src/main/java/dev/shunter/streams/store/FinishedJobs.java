package dev.shunter.streams.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.WindowStoreIterator;
import org.jspecify.annotations.Nullable;

/** Remembers the ids of finished live jobs for the duplicate window. The store drops old ones a segment at a time. */
public final class FinishedJobs {
    /** The fingerprint is empty for a job that finished under release 1. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Entry(Instant at, Instant freeFrom, byte[] fingerprint) {}

    private final WindowStore<Bytes, byte[]> store;
    private final long windowMillis;

    public FinishedJobs(WindowStore<Bytes, byte[]> store, Duration window) {
        this.store = store;
        this.windowMillis = window.toMillis();
    }

    /** The fingerprint follows the version, where release 1 does not look. */
    public void add(String pool, String job, byte[] fingerprint, long now) {
        store.put(
                key(pool, job),
                ByteBuffer.allocate(1 + fingerprint.length)
                        .put(StoreFormat.FIRST_VERSION)
                        .put(fingerprint)
                        .array(),
                now);
    }

    /** The job of this id that finished within the window, or null. */
    public @Nullable Entry find(String pool, String job, long now) {
        // The range runs on past now, since another router's clock may have been ahead of this one's.
        try (WindowStoreIterator<byte[]> found = store.fetch(key(pool, job), now - windowMillis, now + windowMillis)) {
            if (found.hasNext()) {
                KeyValue<Long, byte[]> entry = found.next();
                StoreFormat.checkVersion(entry.value);
                return new Entry(
                        Instant.ofEpochMilli(entry.key),
                        Instant.ofEpochMilli(entry.key + windowMillis),
                        Arrays.copyOfRange(entry.value, 1, entry.value.length));
            }
            return null;
        }
    }

    private static Bytes key(String pool, String job) {
        return Bytes.wrap((pool + '\0' + job).getBytes(UTF_8));
    }
}
