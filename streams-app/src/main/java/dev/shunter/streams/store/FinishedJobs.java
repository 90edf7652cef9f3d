package dev.shunter.streams.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.scheduler.Archive;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Result;
import dev.shunter.streams.earlier.EarlierEntries;
import dev.shunter.streams.state.StoredEnd;
import dev.shunter.streams.state.StoredTally;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.function.LongSupplier;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.WindowStoreIterator;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the live jobs and arrays that have finished, for the duplicate window. The store drops old ones a segment at a
 * time. */
public final class FinishedJobs {
    private static final EntryCodec<StoredEnd> CODEC = new EntryCodec<>(StoredEnd::new, EarlierEntries::end);

    // These end the keys that are not a job's. No text has such a byte.
    private static final byte TASKS = (byte) 0xff;
    private static final byte NUMBERED = (byte) 0xfe;

    /** An array has only a tally. A job that ended under release 1 has no outcome, and an empty fingerprint. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Entry(
            Instant at,
            Instant freeFrom,
            Result.@Nullable Kind outcome,
            int attempt,
            byte[] fingerprint,
            Note.@Nullable Tally tally) {}

    private final WindowStore<Bytes, byte[]> store;
    private final long windowMillis;

    /** The store drops what is older than a window before its newest entry. So its clock stays ahead when the wall clock steps back. */
    private long lead;

    private long latest;

    public FinishedJobs(WindowStore<Bytes, byte[]> store, Duration window) {
        this.store = store;
        this.windowMillis = window.toMillis();
    }

    /** Takes what {@link #time} and {@link #lead} last were, and the wall clock. */
    public void continueFrom(long time, long oldLead, long now) {
        latest = Math.max(latest, time);
        lead = Math.max(Math.max(lead, oldLead), latest - now);
    }

    public long lead() {
        return lead;
    }

    /** Its own, which never goes back, for this reading of the wall clock. */
    public long time(long now) {
        latest = Math.max(latest, now + lead);
        return latest;
    }

    public long windowMillis() {
        return windowMillis;
    }

    public void add(String pool, Event.Completed end, byte[] fingerprint, long now) {
        byte[] value = CODEC.write(
                new StoredEnd(end.result().kind().name(), end.attempt(), ByteBuffer.wrap(fingerprint), null));
        store.put(
                key(pool, end.job().id()),
                value,
                end.attempt() > 1 ? afterLast(pool, end.job().id(), now) : time(now));
    }

    /** The newest entry must stay the last, even if the router that wrote the one before had a faster clock. */
    private long afterLast(String pool, String id, long now) {
        Entry last = find(pool, id, now);
        return Math.max(time(now), last == null ? 0 : last.at.toEpochMilli() + lead);
    }

    /** The latest end under this id within the window, or null. */
    public @Nullable Entry find(String pool, String id, long now) {
        KeyValue<Long, byte[]> last = last(key(pool, id), now);
        return last == null ? null : read(last);
    }

    private @Nullable KeyValue<Long, byte[]> last(Bytes key, long now) {
        // The range runs on past now, since another router's clock may have been ahead of this one's.
        try (WindowStoreIterator<byte[]> found =
                store.backwardFetch(key, time(now) - windowMillis, time(now) + windowMillis)) {
            return found.hasNext() ? found.next() : null;
        }
    }

    /** For an array that has no unfinished job left. They are kept for as long as its tally. */
    public void keepTasks(String pool, String array, TaskSet tasks, long now) {
        store.put(markedKey(pool, array, TASKS), tasks.toBytes(), afterLast(pool, array, now));
    }

    public @Nullable TaskSet findTasks(String pool, String array, long now) {
        KeyValue<Long, byte[]> last = last(markedKey(pool, array, TASKS), now);
        return last == null ? null : TaskSet.of(last.value);
    }

    /** A single job of this owner has ended, whose id is like that of a task of this array. */
    public void addNumbered(String pool, String array, String owner, long now) {
        store.put(markedKey(pool, array, NUMBERED), ('.' + owner).getBytes(UTF_8), time(now));
    }

    /** Whether such a job of any other owner has ended within the window. */
    public boolean hasOthersNumbered(String pool, String array, String owner, long now) {
        byte[] own = ('.' + owner).getBytes(UTF_8);
        try (WindowStoreIterator<byte[]> found =
                store.fetch(markedKey(pool, array, NUMBERED), time(now) - windowMillis, time(now) + windowMillis)) {
            while (found.hasNext()) {
                if (!Arrays.equals(found.next().value, own)) {
                    return true;
                }
            }
        }
        return false;
    }

    private static Bytes markedKey(String pool, String array, byte mark) {
        byte[] key = key(pool, array + ' ').get();
        key[key.length - 1] = mark;
        return Bytes.wrap(key);
    }

    private Entry read(KeyValue<Long, byte[]> entry) {
        StoredEnd end = CODEC.read(entry.value);
        Instant at = Instant.ofEpochMilli(entry.key - lead);
        return new Entry(
                at,
                at.plusMillis(windowMillis),
                end.getOutcome() == null ? null : Result.Kind.valueOf(end.getOutcome()),
                end.getAttempt(),
                EntryCodec.bytesOf(end.getFingerprint()),
                end.getTally() == null ? null : ByName.fromAvro(end.getTally(), Note.Tally.class));
    }

    /** The clock is in Unix milliseconds. */
    public Archive archiveOf(String pool, LongSupplier clock) {
        return new Archive() {
            @Override
            public Result.@Nullable Kind outcomeOf(String job) {
                Entry entry = find(pool, job, clock.getAsLong());
                return entry == null ? null : entry.outcome;
            }

            @Override
            public Note.@Nullable Tally tallyOf(String array) {
                Entry entry = find(pool, array, clock.getAsLong());
                return entry == null ? null : entry.tally;
            }

            @Override
            public void keep(Note.Tally tally) {
                store.put(
                        key(pool, tally.array()),
                        CODEC.write(new StoredEnd(
                                null, 0, ByteBuffer.allocate(0), ByName.toAvro(tally, StoredTally.class))),
                        afterLast(pool, tally.array(), clock.getAsLong()));
            }
        };
    }

    private static Bytes key(String pool, String id) {
        return Bytes.wrap((pool + '\0' + id).getBytes(UTF_8));
    }
}
