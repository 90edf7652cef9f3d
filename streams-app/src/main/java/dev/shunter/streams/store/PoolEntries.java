package dev.shunter.streams.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.schemas.Attribution;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** One pool's part of the {@code pools} store. */
public final class PoolEntries {

    private static final EntryCodec<Attribution> ATTRIBUTIONS = new EntryCodec<>(Attribution::new);

    private final String name;
    private final byte[] prefix;
    private final KeyValueStore<Bytes, byte[]> store;

    public PoolEntries(String name, KeyValueStore<Bytes, byte[]> store) {
        this.name = name;
        this.prefix = name.getBytes(UTF_8);
        this.store = store;
    }

    public String pool() {
        return name;
    }

    /** Where the last pool of this name left off, or 0 if there was none. */
    public long lastSequence() {
        byte[] value = store.get(key(StoreKeys.POOL, 0));
        return value == null ? 0 : PoolFormat.read(value).header().sequence();
    }

    /** For a pool that has closed. */
    public void forget() {
        store.put(key(StoreKeys.POOL, 0), null);
    }

    /** Where the pool saves itself. {@link PoolEntry} explains what is added to its header. */
    public PoolStore store(long openedAt, PoolEntry.@Nullable Listing listing) {
        return new PoolStore() {
            @Override
            public void put(PoolStore.Header header) {
                store.put(key(StoreKeys.POOL, 0), PoolFormat.write(new PoolEntry(openedAt, listing, header)));
            }

            @Override
            public void put(PoolStore.MachineEntry machine) {
                store.put(key(StoreKeys.MACHINE, machine.number()), MachineFormat.write(machine));
            }

            @Override
            public void put(PoolStore.JobEntry job) {
                store.put(key(StoreKeys.JOB, job.arrival()), JobFormat.write(job));
            }

            @Override
            public void put(Note note) {
                store.put(StoreKeys.noteKey(name, note.name()), NoteFormat.write(note));
            }

            // These put null, since delete would first read the old value.
            @Override
            public void removeNote(String note) {
                store.put(StoreKeys.noteKey(name, note), null);
            }

            @Override
            public void removeMachine(int number) {
                store.put(key(StoreKeys.MACHINE, number), null);
            }

            @Override
            public void removeJob(long arrival) {
                store.put(key(StoreKeys.JOB, arrival), null);
            }
        };
    }

    public @Nullable TaskSet tasks(String array) {
        byte[] value = store.get(StoreKeys.tasksKey(name, array));
        return value == null ? null : TaskSet.of(value);
    }

    /** For an array with an unfinished job. Null removes them. */
    public void putTasks(String array, @Nullable TaskSet tasks) {
        store.put(StoreKeys.tasksKey(name, array), tasks == null ? null : tasks.toBytes());
    }

    /** Who gave the order for many jobs that is under way, or null. */
    public @Nullable Attribution sweepAttribution() {
        byte[] value = store.get(StoreKeys.sweepAttributionKey(name));
        return value == null ? null : ATTRIBUTIONS.read(value);
    }

    /** Null removes the one that is there. */
    public void putSweepAttribution(@Nullable Attribution by) {
        store.put(StoreKeys.sweepAttributionKey(name), by == null ? null : ATTRIBUTIONS.write(by));
    }

    /** Those that wait while the pool catches up. */
    public StoredInputs inputs() {
        return new StoredInputs(name, StoreKeys.INPUT, store);
    }

    /** Those that wait for a recall. */
    public StoredInputs deferredInputs() {
        return new StoredInputs(name, StoreKeys.DEFERRED_INPUT, store);
    }

    private Bytes key(byte kind, long number) {
        return StoreKeys.key(prefix, kind, number);
    }
}
