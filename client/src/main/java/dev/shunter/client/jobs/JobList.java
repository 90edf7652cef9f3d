package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.kafka.Cursor;
import dev.shunter.kafka.From;
import dev.shunter.kafka.TopicReader;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Topic;
import java.io.Closeable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * A pool's jobs: the unfinished ones from the jobs topic, and the ended ones from their completions. It keeps only an index,
 * and reads a job's record again when that is to be shown. It is thread-safe, and a slow taker of its jobs
 * holds no lock.
 */
public final class JobList implements Closeable {
    /** The most completions that a list of recent jobs goes back over. Each takes one offset, and so does each commit. */
    public static final long RECENT_OFFSETS = 2_000_000;

    private static final int PAGE = 5000;
    private static final long CACHE_BYTES = 2 << 20;
    private static final int ARRAYS = 1000;

    /** The jobs that pass a filter, in order, and the number in each state of those that would but for their state. */
    public final class Selection {
        private final long[] counts = new long[JobState.values().length];
        private final long[] places;

        private final Map<Long, LongStream.Builder> alike = new HashMap<>();

        private Selection(JobFilter filter, boolean folded) {
            places = locked(() -> index.select(filter, counts, folded ? alike : null));
        }

        public int size() {
            return places.length;
        }

        public Selection reversed() {
            for (int i = 0, j = places.length - 1; i < j; i++, j--) {
                long place = places[i];
                places[i] = places[j];
                places[j] = place;
            }
            return this;
        }

        public Map<JobState, Long> counts() {
            Map<JobState, Long> byState = new EnumMap<>(JobState.class);
            Stream.of(JobState.values()).forEach(state -> byState.put(state, counts[byState.size()]));
            return byState;
        }

        /** A job whose record has been replaced and compacted away meanwhile is left out. */
        public void forEach(int skip, int limit, Consumer<ListedJob> out) {
            forEachFolded(skip, limit, (job, tasks) -> out.accept(job));
        }

        /** Gives each job once, with all the tasks that it stands for if the selection is folded. */
        void forEachFolded(int skip, int limit, BiConsumer<ListedJob, @Nullable Tasks> out) {
            int end = (int) Math.min(places.length, (long) skip + limit);
            for (int from = skip; from < end; from += PAGE) {
                long[] page = Arrays.copyOfRange(places, from, Math.min(end, from + PAGE));
                Map<Long, ListedJob> jobs = locked(() -> read(page));
                for (long place : page) {
                    ListedJob job = jobs.get(place);
                    LongStream.Builder numbers = alike.remove(place);
                    if (job != null) {
                        out.accept(job, numbers == null ? null : job.tasksNumbered(numbers.build()));
                    }
                }
            }
        }

        /** The completions of the first few, in no order. */
        public List<Ended> completions(int limit) {
            List<Ended> ends = new ArrayList<>();
            return locked(() -> {
                reread(Topic.COMPLETIONS, Arrays.stream(places).limit(limit), record -> {
                    if (TopicReader.decode(Topic.COMPLETIONS, record.value()) instanceof Completion end) {
                        ends.add(new Ended(requireNonNull(pool.ended(record)), end));
                    }
                });
                return ends;
            });
        }
    }

    /** A job, and the event of its end. */
    public record Ended(ListedJob job, Completion completion) {}

    private record Cached(ListedJob job, int bytes) {}

    private final ListedPool pool;
    private final Predicate<ListedJob> wanted;
    private final JobIndex index = new JobIndex();

    /** The latest records to be read, by place, which in a small pool are all that are ever shown. */
    private final Map<Long, Cached> cache = new LinkedHashMap<>();

    /** For each, the latest record of any of its jobs, which has the latest word on all of it. */
    private final Map<String, ListedJob> arrays = new LinkedHashMap<>();

    private final Outlooks outlooks = new Outlooks(this);
    private final Lock lock = new ReentrantLock(true);
    private final AtomicInteger holders = new AtomicInteger(1);
    private final List<TopicPartition> partitions;
    private final Cursor cursor;
    private @Nullable Cursor rereader;
    private long cachedBytes;
    private long changes;
    private long endedFrom = Long.MAX_VALUE;
    private boolean onCompletions;

    /** How often the topics' ends have been marked, and up to which mark they have been read. */
    private long marks;

    private long reached;

    /**
     * Reads nothing until it is told to {@link #catchUp}.
     *
     * @param ended where to begin with the completions, or null for a list of unfinished jobs
     * @param wanted the only jobs to keep
     */
    public JobList(ListedPool pool, @Nullable From ended, Predicate<ListedJob> wanted) {
        this.pool = pool;
        this.wanted = wanted;
        this.onCompletions = ended != null;
        this.partitions = Stream.of(Topic.COMPLETIONS, Topic.JOBS)
                .skip(onCompletions ? 0 : 1)
                .map(pool::partition)
                .toList();
        this.cursor = Cursor.restless(pool.cluster());
        try {
            // Completions go first. A job that ends meanwhile then still has its last record on the jobs topic.
            cursor.open(partitions.subList(0, 1), requireNonNullElse(ended, From.BEGINNING));
            if (ended instanceof From.Time time && !cursor.wasCutShort()) {
                endedFrom = cursor.readsAll() ? Long.MIN_VALUE : time.unixMillis();
            }
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Reads all that has been committed by now, unless told to stop. Returns whether it has. */
    public boolean catchUp(BooleanSupplier stop) {
        long mark = locked(() -> {
            if (marks > 0) {
                cursor.markEnd();
            }
            return ++marks;
        });
        while (!locked(() -> readTowards(mark))) {
            if (stop.getAsBoolean()) {
                return false;
            }
        }
        return true;
    }

    private boolean readTowards(long mark) {
        if (reached >= mark) {
            return true;
        } else if (!cursor.hasCaughtUp()) {
            cursor.pollTowardsEnd(this::accept);
        } else if (onCompletions) {
            onCompletions = false;
            cursor.add(partitions.get(1));
        } else {
            reached = marks;
        }
        return reached >= mark;
    }

    private <T> T locked(Supplier<T> action) {
        lock.lock();
        try {
            return action.get();
        } finally {
            lock.unlock();
        }
    }

    private void accept(ConsumerRecord<byte[], byte[]> record) {
        changes++;
        boolean completion =
                partitions.size() > 1 && record.topic().equals(partitions.get(0).topic());
        endedFrom = completion ? Math.min(endedFrom, record.timestamp() + 1) : endedFrom;
        String id = completion ? null : pool.jobOf(record);
        ListedJob job;
        if (completion) {
            job = pool.ended(record);
        } else if (id == null) {
            job = null;
        } else {
            job = pool.current(record);
        }
        if (job != null) {
            index.hideEarlierUses(job);
            if (index.supersedes(job)) {
                noteArray(job);
                return;
            }
        }
        if (job == null) {
            if (id != null) {
                index.remove(id, false);
            }
        } else if (!wanted.test(job)) {
            index.remove(job.id(), true);
            if (arrays.containsKey(job.array())) {
                noteArray(job);
            }
        } else {
            long place = JobIndex.place(record.offset(), completion);
            index.put(job, place);
            noteArray(job);
            remember(place, job, record);
        }
    }

    private void noteArray(ListedJob job) {
        String array = job.array();
        ListedJob known = array == null ? null : arrays.get(array);
        if (array != null && (known == null || known.sequence() <= job.sequence())) {
            arrays.remove(array);
            arrays.put(array, job);
            if (arrays.size() > ARRAYS) {
                arrays.remove(arrays.keySet().iterator().next());
            }
        }
    }

    private void remember(long place, ListedJob job, ConsumerRecord<byte[], byte[]> record) {
        int bytes = record.serializedValueSize();
        for (Header header : record.headers()) {
            bytes += header.value() == null ? 0 : header.value().length;
        }
        Cached entry = new Cached(job, bytes);
        cachedBytes += cache.put(place, entry) == null ? entry.bytes : 0;
        for (Iterator<Cached> oldest = cache.values().iterator(); cachedBytes > CACHE_BYTES; oldest.remove()) {
            cachedBytes -= oldest.next().bytes;
        }
    }

    private Map<Long, ListedJob> read(long[] places) {
        Map<Long, ListedJob> jobs = new HashMap<>();
        for (long place : places) {
            Cached entry = cache.get(place);
            if (entry != null) {
                jobs.put(place, entry.job);
            }
        }
        for (Topic topic : List.of(Topic.JOBS, Topic.COMPLETIONS)) {
            boolean completion = topic == Topic.COMPLETIONS;
            reread(topic, Arrays.stream(places).filter(place -> !jobs.containsKey(place)), record -> {
                ListedJob job = requireNonNull(completion ? pool.ended(record) : pool.current(record));
                long place = JobIndex.place(record.offset(), completion);
                jobs.put(place, job);
                remember(place, job, record);
            });
        }
        return jobs;
    }

    /** Those of the places that are on this topic. */
    private void reread(Topic topic, LongStream places, Consumer<ConsumerRecord<byte[], byte[]>> out) {
        long[] offsets = places.filter(place -> JobIndex.isCompletion(place) == (topic == Topic.COMPLETIONS))
                .map(place -> place >> 1)
                .sorted()
                .toArray();
        if (offsets.length > 0) {
            rereader = rereader != null ? rereader : Cursor.restless(pool.cluster());
            rereader.readAt(pool.partition(topic), offsets, out);
        }
    }

    public boolean has(String job) {
        return locked(() -> index.has(job));
    }

    /** Whether it has this job, or every job of this array. */
    boolean covers(String id) {
        return locked(() -> {
            ListedJob last = arrays.get(id);
            return index.has(id)
                    || (last != null
                            && select(new JobFilter(JobFilter.ANY.states(), null, id, Set.of(), 0))
                                            .size()
                                    >= last.status().getProgress().getAccepted());
        });
    }

    public Selection select(JobFilter filter) {
        return new Selection(filter, false);
    }

    /** One that is folded has a single job for the waiting tasks of a numbered array that are alike. */
    Selection select(JobFilter filter, boolean folded) {
        return new Selection(filter, folded);
    }

    /** Whether it has all the ends since this Unix time that the topic holds. */
    boolean reachesBack(long millis) {
        return locked(() -> endedFrom <= millis);
    }

    /** For each array, the job with the latest word on it. The latest comes first. */
    public List<ListedJob> lastOfArrays() {
        return locked(() -> arrays.values().stream()
                .sorted(Comparator.comparingLong(ListedJob::sequence).reversed())
                .toList());
    }

    /** For a list that keeps all the unfinished jobs. The pool is its own, with the latest status. */
    public Outlook outlook(ListedPool latest) {
        return outlooks.of(latest);
    }

    /** See {@link JobIndex#backlog}. */
    List<ListedJob> backlog(int most) {
        return locked(() -> {
            long[] places = index.backlog(most);
            Map<Long, ListedJob> jobs = read(places);
            return Arrays.stream(places)
                    .mapToObj(jobs::get)
                    .filter(Objects::nonNull)
                    .toList();
        });
    }

    /** How many records it has read. */
    long changes() {
        return locked(() -> changes);
    }

    /** The jobs that it has ever held. */
    int rows() {
        return locked(index::rows);
    }

    /** For one more holder, who must close it too. */
    JobList share() {
        holders.incrementAndGet();
        return this;
    }

    @Override
    public void close() {
        if (holders.decrementAndGet() > 0) {
            return;
        }
        cursor.close();
        if (rereader != null) {
            rereader.close();
        }
    }
}
