package dev.shunter.streams.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.scheduler.Refusal;
import java.time.Duration;
import java.time.Instant;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.WindowStoreIterator;

/** Remembers the ids of finished live jobs for the duplicate window. The store drops old ones a segment at a time. */
public final class FinishedJobs {
    private final WindowStore<Bytes, byte[]> store;
    private final long windowMillis;

    public FinishedJobs(WindowStore<Bytes, byte[]> store, Duration window) {
        this.store = store;
        this.windowMillis = window.toMillis();
    }

    public void add(String pool, String job, long now) {
        store.put(key(pool, job), new byte[] {StoreFormat.FIRST_VERSION}, now);
    }

    /** Throws {@link Refusal} if a job of this id finished within the window. */
    public void checkNew(String pool, String job, long now) {
        // The range runs on past now, since another router's clock may have been ahead of this one's.
        try (WindowStoreIterator<byte[]> found = store.fetch(key(pool, job), now - windowMillis, now + windowMillis)) {
            if (found.hasNext()) {
                KeyValue<Long, byte[]> entry = found.next();
                StoreFormat.checkVersion(entry.value);
                throw new Refusal(
                        Refusal.Reason.ALREADY_FINISHED,
                        "a job with this id finished at " + Instant.ofEpochMilli(entry.key)
                                + ", and the id is free again from " + Instant.ofEpochMilli(entry.key + windowMillis));
            }
        }
    }

    private static Bytes key(String pool, String job) {
        return Bytes.wrap((pool + '\0' + job).getBytes(UTF_8));
    }
}
