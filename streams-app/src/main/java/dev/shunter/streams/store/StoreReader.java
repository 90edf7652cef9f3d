package dev.shunter.streams.store;

import dev.shunter.records.Interner;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.PoolStore;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** Reads the {@code pools} store back, one pool at a time. */
public final class StoreReader {
    /** All that is stored under one name. Its waiting inputs are only counted. */
    public record Contents(
            String name,
            PoolEntry pool,
            List<PoolStore.MachineEntry> machines,
            List<PoolStore.JobEntry> jobs,
            List<Note> notes,
            StoredInputs.Extent inputs,
            StoredInputs.Extent deferred) {
        public PoolStore.Header header() {
            return pool.header();
        }
    }

    private StoreReader() {}

    public static void read(KeyValueStore<Bytes, byte[]> store, Interner interner, Consumer<Contents> out) {
        try (KeyValueIterator<Bytes, byte[]> entries = store.all()) {
            KeyValue<Bytes, byte[]> entry = next(entries);
            // RegistryBufferEntries and others read those, which are no pool's.
            while (entry != null && (entry.key.get()[0] == 0 || entry.key.get()[0] == Bookmarks.MARK)) {
                entry = next(entries);
            }
            while (entry != null) {
                String name = StoreKeys.readKey(entry.key).pool();
                PoolEntry pool = PoolFormat.read(entry.value);
                List<PoolStore.MachineEntry> machines = new ArrayList<>();
                List<PoolStore.JobEntry> jobs = new ArrayList<>();
                List<Note> notes = new ArrayList<>();
                StoredInputs.Extent inputs = StoredInputs.Extent.NONE;
                StoredInputs.Extent deferred = StoredInputs.Extent.NONE;
                for (entry = next(entries); entry != null; entry = next(entries)) {
                    StoreKeys.Key key = StoreKeys.readKey(entry.key);
                    if (key.kind() == StoreKeys.MACHINE) {
                        machines.add(MachineFormat.read(key.number(), entry.value));
                    } else if (key.kind() == StoreKeys.JOB) {
                        jobs.add(JobFormat.read(
                                key.number(),
                                entry.value,
                                pool.header().settings().live(),
                                interner));
                    } else if (key.kind() == StoreKeys.INPUT) {
                        inputs = inputs.with(key.number(), entry.value);
                    } else if (key.kind() == StoreKeys.DEFERRED_INPUT) {
                        deferred = deferred.with(key.number(), entry.value);
                    } else if (key.kind() == StoreKeys.NOTE) {
                        notes.add(NoteFormat.read(key.label(), entry.value));
                    } else {
                        break;
                    }
                }

                out.accept(new Contents(name, pool, machines, jobs, notes, inputs, deferred));
            }
        }
    }

    /** Checks the version first, since a later one may have other keys too. */
    private static @Nullable KeyValue<Bytes, byte[]> next(KeyValueIterator<Bytes, byte[]> entries) {
        if (!entries.hasNext()) {
            return null;
        }
        KeyValue<Bytes, byte[]> entry = entries.next();
        EntryCodec.checkVersion(entry.value);
        return entry;
    }
}
