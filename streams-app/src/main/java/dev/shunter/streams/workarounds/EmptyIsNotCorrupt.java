package dev.shunter.streams.workarounds;

import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;

/**
 * A window store that may be empty.
 *
 * <p>Such a store keeps its changelog offset in its segments, and has none before its first write. Kafka Streams 4.4 takes
 * the missing offset for corruption whenever the task opens again, and throws away all of the task's state. A partition on
 * which no live job has finished would thus lose its warm standby at the very moment of a takeover.
 */
public record EmptyIsNotCorrupt(WindowBytesStoreSupplier stores) implements WindowBytesStoreSupplier {
    /** What Kafka Streams itself commits for a store that has read nothing. It then restores from the beginning. */
    private static final Long OFFSET_UNKNOWN = -4L;

    @Override
    public WindowStore<Bytes, byte[]> get() {
        WindowStore<Bytes, byte[]> store = stores.get();
        return StoreProxy.store(WindowStore.class, store, (method, arguments, asUsual) -> {
            Object answer = asUsual.call();
            return answer == null && method.equals("committedOffset") && isEmpty(store) ? OFFSET_UNKNOWN : answer;
        });
    }

    private static boolean isEmpty(WindowStore<Bytes, byte[]> store) {
        try (KeyValueIterator<?, byte[]> entries = store.all()) {
            return !entries.hasNext();
        }
    }

    @Override
    public String name() {
        return stores.name();
    }

    @Override
    public String metricsScope() {
        return stores.metricsScope();
    }

    @Override
    public long segmentIntervalMs() {
        return stores.segmentIntervalMs();
    }

    @Override
    public long windowSize() {
        return stores.windowSize();
    }

    @Override
    public boolean retainDuplicates() {
        return stores.retainDuplicates();
    }

    @Override
    public long retentionPeriod() {
        return stores.retentionPeriod();
    }
}
