package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.Listener;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.api.jobs.JobState;
import dev.shunter.kafka.Cursor;
import dev.shunter.kafka.TopicReader;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.Topic;
import java.io.Closeable;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Follows some jobs and arrays, by id. It keeps one record for each id, however large an array is. */
public final class JobWatch implements Closeable {

    private final ListedPool pool;
    private final Set<String> ids;
    private final long readTo;
    private @Nullable Cursor cursor;
    private boolean missedAnEnd;

    /** For an array, that of the job which changed last. */
    private final Map<String, ListedJob> latest = new HashMap<>();

    /** Knows where each stands when it returns. Throws {@link ClusterException} if an id names nothing. */
    public JobWatch(ListedPool pool, Collection<String> ids) {
        this.pool = pool;
        this.ids = new LinkedHashSet<>(ids);
        pool.catchUp(Listener.NONE);
        // Read first, so that no change falls between the database and the topic.
        this.readTo = pool.database().read(tables -> tables.backlog().version(pool.partition()));
        refresh();
    }

    private void refresh() {
        latest.putAll(pool.latest(ids));
        ids.stream().filter(id -> !latest.containsKey(id)).findFirst().ifPresent(id -> {
            throw pool.unknown(id);
        });
    }

    /** Waits a moment for changes, and shows each to the caller. It follows the jobs topic, which is sooner than to ask again. */
    public void poll(Duration timeout, Consumer<ListedJob> changes) {
        if (cursor == null) {
            cursor = new Cursor(pool.cluster());
            cursor.openAt(Map.of(new TopicPartition(pool.cluster().name(Topic.JOBS), pool.partition()), readTo));
            cursor.readInBatches();
        }
        cursor.poll(timeout, record -> accept(record, changes));
        if (missedAnEnd) {
            missedAnEnd = false;
            pool.catchUp(Listener.NONE);
            refresh();
        }
    }

    private void accept(ConsumerRecord<byte[], byte[]> record, Consumer<ListedJob> changes) {
        String id = pool.jobOf(record);
        if (id == null || !(ids.contains(id) || ids.contains(ListedJob.arrayLike(id)))) {
            return;
        }
        ListedJob job = TopicReader.decode(Topic.JOBS, record.value()) instanceof JobStatus status
                ? ListedJob.read(status, record)
                : null;
        if (job == null) {
            // A tombstone whose last record was compacted away while this reader was behind.
            missedAnEnd |= ids.contains(id) && !latest(id).hasEnded();
            return;
        }
        List<String> names = Stream.of(job.id(), job.array())
                .filter(name -> name != null && ids.contains(name) && pool.counts(job))
                .toList();
        names.forEach(name -> latest.merge(name, job, (known, next) -> isStale(next, known) ? known : next));
        if (!names.isEmpty()) {
            changes.accept(job);
        }
    }

    /** The database may have been ahead of the topic. The time tells a pool whose numbering has begun again. */
    private static boolean isStale(ListedJob next, ListedJob known) {
        return next.sequence() < known.sequence()
                && (!next.id().equals(known.id())
                        || !next.status()
                                .getSubmittedAt()
                                .isAfter(known.status().getSubmittedAt()));
    }

    public boolean isArray(String id) {
        return !latest(id).id().equals(id);
    }

    /** For an array, that of the job which changed last. */
    public ListedJob latest(String id) {
        return requireNonNull(latest.get(id));
    }

    /** A single job counts as an array of one. */
    public JobCounts counts(String id) {
        return countsOf(id, latest(id));
    }

    /** From the latest record under an id. */
    public static JobCounts countsOf(String id, ListedJob job) {
        if (!job.id().equals(id)) {
            return JobSpecs.counts(job.status().getProgress());
        }
        JobState state = job.state();
        return new JobCounts(
                id,
                1,
                1,
                state == JobState.SUCCEEDED ? 1 : 0,
                state == JobState.FAILED || state == JobState.TIMED_OUT ? 1 : 0,
                state == JobState.CANCELLED ? 1 : 0);
    }

    public ListedPool pool() {
        return pool;
    }

    @Override
    public void close() {
        if (cursor != null) {
            cursor.close();
        }
    }
}
