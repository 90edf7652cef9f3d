package dev.shunter.streams.store;

import dev.shunter.streams.records.Envelope;
import java.util.function.BiConsumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/** The inputs whose pool is not known until a schema registry has answered. They lie under the empty name, which no pool has. */
public final class RegistryBufferEntries {
    private final KeyValueStore<Bytes, byte[]> store;

    public RegistryBufferEntries(KeyValueStore<Bytes, byte[]> store) {
        this.store = store;
    }

    public void put(long place, Envelope input) {
        store.put(key(place), InputFormat.write(input));
    }

    public Envelope take(long place) {
        return InputFormat.read(store.delete(key(place)));
    }

    /** In order. */
    public void forEach(BiConsumer<Long, Envelope> out) {
        try (KeyValueIterator<Bytes, byte[]> entries = store.range(key(0), key(Long.MAX_VALUE))) {
            entries.forEachRemaining(
                    entry -> out.accept(StoreKeys.readKey(entry.key).number(), InputFormat.read(entry.value)));
        }
    }

    private static Bytes key(long place) {
        return StoreKeys.key(new byte[0], StoreKeys.INPUT, place);
    }
}
