package dev.shunter.streams.store;

import dev.shunter.streams.workarounds.EmptyIsNotCorrupt;
import java.time.Duration;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/** The router's two state stores. Their names are part of their changelogs' names. */
public final class RouterStores {
    /** In memory: one entry for each pool, machine and unfinished job. */
    public static final String POOLS = "pools";

    /** On disk: the ids of live jobs that finished within the duplicate window, which may be many millions. */
    public static final String FINISHED = "finished";

    private RouterStores() {}

    public static StoreBuilder<?> pools() {
        return Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(POOLS), Serdes.Bytes(), Serdes.ByteArray());
    }

    public static StoreBuilder<?> finished(Duration duplicateWindow) {
        return Stores.windowStoreBuilder(
                new EmptyIsNotCorrupt(
                        Stores.persistentWindowStore(FINISHED, duplicateWindow, Duration.ofMillis(1), false)),
                Serdes.Bytes(),
                Serdes.ByteArray());
    }
}
