package dev.shunter.streams.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.streams.records.Envelope;
import dev.shunter.streams.records.Input;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/** A line of one pool's inputs in the store, each under its place. */
public final class StoredInputs {
    /** Those that a line holds. */
    public record Extent(long first, long count, long bytes) {
        static final Extent NONE = new Extent(0, 0, 0);

        /** They are read in order. */
        Extent with(long place, byte[] entry) {
            return new Extent(
                    count == 0 ? place : first,
                    count + 1,
                    bytes + InputFormat.read(entry).value().length);
        }
    }

    private final String pool;
    private final byte kind;
    private final KeyValueStore<Bytes, byte[]> store;

    StoredInputs(String pool, byte kind, KeyValueStore<Bytes, byte[]> store) {
        this.pool = pool;
        this.kind = kind;
        this.store = store;
    }

    public void put(long place, Input input) {
        store.put(key(place), InputFormat.write(input.envelope()));
    }

    public Input get(long place) {
        Envelope envelope = InputFormat.read(store.get(key(place)));
        return new Input(envelope, pool, Input.decode(envelope, pool));
    }

    public void remove(long place) {
        store.put(key(place), null);
    }

    private Bytes key(long place) {
        return StoreKeys.key(pool.getBytes(UTF_8), kind, place);
    }
}
