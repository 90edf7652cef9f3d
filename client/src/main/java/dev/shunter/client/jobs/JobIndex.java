package dev.shunter.client.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.JobState;
import dev.shunter.kafka.ClusterException;
import dev.shunter.records.ListedJob;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.codec.digest.MurmurHash3;
import org.jspecify.annotations.Nullable;

/**
 * Where each job's latest record is, with just enough about it to filter and sort by. A job takes about 50 bytes, whatever its
 * id and arguments, since it is known by a 64-bit hash.
 */
@SuppressWarnings("EnumOrdinal") // A state is kept as a byte, in memory only.
final class JobIndex {
    private static final byte GONE = -1;
    private static final int ROW_BITS = 25;
    private static final int TIME_BITS = 36;
    private static final int MAX_ROWS = 1 << ROW_BITS;

    /** Owners and arrays by number. 0 is for none. */
    private final Map<String, Integer> labels = new HashMap<>();

    /** For an array's number: its jobs that ended before this sequence number belong to an earlier use of its id. */
    private final Map<Integer, Long> usedSince = new HashMap<>();

    /** Open addressing: each entry is a row's number plus one. */
    private int[] table = new int[64];

    private long[] hashes = new long[32];
    private long[] places = new long[32];
    private long[] times = new long[32];
    private long[] sequences = new long[32];

    private int[] owners = new int[32];
    private int[] arrays = new int[32];
    private byte[] states = new byte[32];
    private final NumberColumns numbered = new NumberColumns();
    private int rows;

    int rows() {
        return rows;
    }

    boolean has(String job) {
        int row = table[slot(hash(job))] - 1;
        return row >= 0 && states[row] != GONE;
    }

    /**
     * Whether it has had later word of the job, from the other topic. Of a job's end it keeps the completion, which compaction leaves
     * alone. The time tells a pool whose numbering has begun again.
     */
    boolean supersedes(ListedJob job) {
        int row = table[slot(hash(job.id()))] - 1;
        return row >= 0
                && (job.sequence() < sequences[row] || (job.sequence() == sequences[row] && isCompletion(places[row])))
                && job.status().getSubmittedAt().toEpochMilli() <= times[row];
    }

    /** A place is a record's offset, and which of the two topics it is on. */
    static long place(long offset, boolean completion) {
        return offset << 1 | (completion ? 1 : 0);
    }

    static boolean isCompletion(long place) {
        return (place & 1) == 1;
    }

    void put(ListedJob job, long place) {
        long hash = hash(job.id());
        if (table[slot(hash)] == 0) {
            makeRoom();
            hashes[rows++] = hash;
            table[slot(hash)] = rows;
        }
        int row = table[slot(hash)] - 1;
        places[row] = place;
        sequences[row] = job.sequence();
        times[row] = requireNonNullElse(job.status().getEndedAt(), job.status().getSubmittedAt())
                .toEpochMilli();
        owners[row] = label(job.owner());
        arrays[row] = label(job.array());
        states[row] = (byte) job.state().ordinal();
        numbered.put(row, job);
    }

    /**
     * An id means its latest use, so this hides what went by the id of this job or its array before. It takes any job's record,
     * wanted or not. If an array counts no other ended job, every earlier end under its id is of an earlier use, or has been rerun.
     */
    void hideEarlierUses(ListedJob job) {
        String array = job.array();
        Integer number = labels.get(array == null ? job.id() : array);
        if (number != null
                && (array == null || JobSpecs.counts(job.status().getProgress()).ended() == (job.hasEnded() ? 1 : 0))) {
            usedSince.merge(number, job.sequence() + (job.hasEnded() ? 0 : 1), Math::max);
        }
        int single = array == null ? -1 : table[slot(hash(array))] - 1;
        if (single >= 0 && group(states[single]) == 2 && sequences[single] < job.sequence()) {
            states[single] = GONE;
        }
    }

    /** @param evenIfEnded false for a tombstone, which follows every end */
    void remove(String job, boolean evenIfEnded) {
        int row = table[slot(hash(job))] - 1;
        if (row >= 0 && (evenIfEnded || group(states[row]) < 2)) {
            states[row] = GONE;
        }
    }

    /**
     * The places of the jobs that pass: those that run and those that wait, the oldest first, and then the latest to end.
     *
     * @param counts gets the number in each state, of all that pass but for their state
     * @param alike if given, of the waiting tasks that are alike only one has its place returned, under which this gets all their numbers
     */
    long[] select(JobFilter filter, long[] counts, @Nullable Map<Long, LongStream.Builder> alike) {
        IntPredicate passes = numbered.passing(filter);
        IntPredicate hasNamedNumber = numbered.named(filter);
        Map<Long, LongStream.Builder> groups = new HashMap<>();
        int owner = filter.owner() == null ? 0 : labels.getOrDefault(filter.owner(), -1);
        int array = filter.array() == null ? 0 : labels.getOrDefault(filter.array(), -1);
        int wanted =
                filter.states().stream().mapToInt(state -> 1 << state.ordinal()).sum();
        BitSet namedRows = new BitSet();
        BitSet namedArrays = new BitSet();
        for (String id : filter.ids()) {
            namedRows.set(table[slot(hash(id))]);
            namedArrays.set(labels.getOrDefault(id, 0), labels.containsKey(id));
        }
        long newest = Arrays.stream(times, 0, rows).max().orElse(0);
        long[] keys = new long[rows];
        int found = 0;
        for (int row = 0; row < rows; row++) {
            int group = group(states[row]);
            if (states[row] != GONE
                    && (owner == 0 || owners[row] == owner)
                    && (array == 0 || arrays[row] == array)
                    && (filter.ids().isEmpty()
                            || namedRows.get(row + 1)
                            || namedArrays.get(arrays[row])
                            || hasNamedNumber.test(row))
                    && passes.test(row)
                    && (group < 2
                            || (times[row] >= filter.endedSince()
                                    && sequences[row] >= usedSince.getOrDefault(arrays[row], 0L)))) {
                counts[states[row]]++;
                if ((wanted & 1 << states[row]) != 0 && (alike == null || !joinsGroup(row, groups, alike))) {
                    long longest = (1L << TIME_BITS) - 1;
                    long age = Math.min(longest, newest - times[row]);
                    keys[found++] = ((long) group << TIME_BITS | (group < 2 ? longest - age : age)) << ROW_BITS | row;
                }
            }
        }
        Arrays.sort(keys, 0, found);
        for (int i = 0; i < found; i++) {
            keys[i] = places[(int) (keys[i] % MAX_ROWS)];
        }
        return found == rows ? keys : Arrays.copyOf(keys, found);
    }

    /** Returns whether an earlier row stands for this one. */
    private boolean joinsGroup(int row, Map<Long, LongStream.Builder> groups, Map<Long, LongStream.Builder> byPlace) {
        if (numbered.likeness(row) == 0) {
            return false;
        }
        int before = groups.size();
        LongStream.Builder group = groups.computeIfAbsent(
                (long) numbered.likeness(row) << Integer.SIZE | arrays[row], unused -> LongStream.builder());
        group.add(numbered.number(row));
        if (groups.size() > before) {
            byPlace.put(places[row], group);
        }
        return groups.size() == before;
    }

    /** The places of the jobs that run, and of those that wait, the oldest first. If they are more than this, the largest arrays give only their first. None if even that is too many. */
    long[] backlog(int most) {
        int[] waiting = new int[labels.size() + 1];
        int[] unfinished = IntStream.range(0, rows)
                .filter(row -> states[row] != GONE && group(states[row]) < 2)
                .toArray();
        IntPredicate mayBeLeftOut = row -> arrays[row] != 0 && group(states[row]) == 1;
        Arrays.stream(unfinished).filter(mayBeLeftOut).forEach(row -> waiting[arrays[row]]++);
        long room = (long) most - (unfinished.length - Arrays.stream(waiting).sum());
        long quota = room < 0 ? 0 : quota(waiting, room);
        if (quota == 0) {
            return new long[0];
        }
        int[] taken = new int[waiting.length];
        return Arrays.stream(unfinished)
                .filter(row -> !mayBeLeftOut.test(row) || taken[arrays[row]]++ < quota)
                .boxed()
                .sorted(Comparator.<Integer>comparingInt(row -> group(states[row]))
                        .thenComparingLong(row -> times[row]))
                .mapToLong(row -> places[row])
                .toArray();
    }

    /** The most that each may have of this room, once the small ones have all that they need. */
    private static long quota(int[] needs, long room) {
        int[] sizes = Arrays.stream(needs).filter(size -> size > 0).sorted().toArray();
        long left = room;
        for (int i = 0; i < sizes.length; i++) {
            long each = left / (sizes.length - i);
            if (sizes[i] > each) {
                return each;
            }
            left -= sizes[i];
        }
        return Long.MAX_VALUE;
    }

    /** 0 for those that run, 1 for those that wait, and 2 for those that have ended. */
    private static int group(int state) {
        if (state < JobState.QUEUED.ordinal()) {
            return 0;
        }
        return state < JobState.SUCCEEDED.ordinal() ? 1 : 2;
    }

    private int label(@Nullable String text) {
        return text == null ? 0 : labels.computeIfAbsent(text, unused -> labels.size() + 1);
    }

    private int slot(long hash) {
        int slot = (int) hash & (table.length - 1);
        while (table[slot] != 0 && hashes[table[slot] - 1] != hash) {
            slot = (slot + 1) & (table.length - 1);
        }
        return slot;
    }

    private void makeRoom() {
        if (rows == MAX_ROWS) {
            throw new ClusterException("there are more than " + MAX_ROWS + " jobs to list; name an array or an owner");
        }
        if (rows == hashes.length) {
            int more = Math.min(MAX_ROWS, rows + rows / 2);
            hashes = Arrays.copyOf(hashes, more);
            places = Arrays.copyOf(places, more);
            times = Arrays.copyOf(times, more);
            sequences = Arrays.copyOf(sequences, more);

            owners = Arrays.copyOf(owners, more);
            arrays = Arrays.copyOf(arrays, more);
            states = Arrays.copyOf(states, more);
        }
        if (2 * rows == table.length) {
            table = new int[2 * table.length];
            for (int row = 0; row < rows; row++) {
                table[slot(hashes[row])] = row + 1;
            }
        }
    }

    private static long hash(String job) {
        return MurmurHash3.hash128x64(job.getBytes(UTF_8))[0];
    }
}
