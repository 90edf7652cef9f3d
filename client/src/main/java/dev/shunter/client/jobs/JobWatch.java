package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterException;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.api.jobs.JobState;
import dev.shunter.kafka.Cursor;
import dev.shunter.kafka.From;
import dev.shunter.records.ListedJob;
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
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Follows some jobs and arrays, by id. It keeps one record for each id, however large an array is. */
public final class JobWatch implements Closeable {
    private static final long FIRST_LOOK = 10_000;

    /** The topics hold no job or array of some id. */
    public static final class Unknown extends ShunterException {
        private static final long serialVersionUID = 1;

        private final String id;

        private Unknown(String id, String message) {
            super(Code.NOT_FOUND, message);
            this.id = id;
        }

        public String id() {
            return id;
        }
    }

    private final ListedPool pool;
    private final Set<String> ids;
    private final Cursor cursor;

    /** For an array, that of the job which changed last. */
    private final Map<String, ListedJob> latest = new HashMap<>();

    /** Knows where each stands when it returns. Throws {@link Unknown}. */
    public JobWatch(ListedPool pool, Collection<String> ids) {
        this.pool = pool;
        this.ids = new LinkedHashSet<>(ids);
        this.cursor = new Cursor(pool.cluster());
        try {
            cursor.open(List.of(pool.partition(Topic.JOBS)), From.BEGINNING);
            while (!cursor.hasCaughtUp()) {
                cursor.pollTowardsEnd(record -> accept(record, job -> {}));
            }
            cursor.readInBatches();
            findEnded();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Compaction has taken the records of those that ended a while ago. */
    private void findEnded() {
        Set<String> missing = new LinkedHashSet<>(ids);
        missing.removeAll(latest.keySet());
        if (missing.isEmpty()) {
            return;
        }
        try (Cursor ends = Cursor.restless(pool.cluster())) {
            for (long back = FIRST_LOOK; !missing.isEmpty(); back *= 8) {
                ends.open(List.of(pool.partition(Topic.COMPLETIONS)), new From.Last(back));
                while (!ends.hasCaughtUp()) {
                    ends.pollTowardsEnd(record -> file(pool.ended(record), missing));
                }
                missing.removeAll(latest.keySet());
                if (ends.readsAll() && !missing.isEmpty()) {
                    String id = missing.iterator().next();
                    throw new Unknown(
                            id,
                            "pool '" + pool.name() + "' has no job or array '"
                                    + id + "'"
                                    + (pool.report().isRelisting()
                                            ? " yet, but its router is still listing them; try again in a moment"
                                            : ""));
                }
            }
        }
    }

    private void accept(ConsumerRecord<byte[], byte[]> record, Consumer<ListedJob> changes) {
        String id = pool.jobOf(record);
        if (id == null || !(ids.contains(id) || ids.contains(ListedJob.arrayLike(id)))) {
            return;
        }
        ListedJob job = pool.current(record);
        if (job == null) {
            // Its last record was compacted away while this reader was behind.
            latest.computeIfPresent(id, (unused, known) -> known.hasEnded() ? known : null);
        } else if (file(job, ids)) {
            changes.accept(job);
        }
    }

    private boolean file(@Nullable ListedJob job, Set<String> wanted) {
        boolean filed = false;
        for (String id : job == null ? List.<String>of() : List.of(job.id(), requireNonNullElse(job.array(), ""))) {
            if (wanted.contains(id)) {
                latest.put(id, job);
                filed = true;
            }
        }
        return filed;
    }

    /** Waits a moment for changes, and shows each to the caller. */
    public void poll(Duration timeout, Consumer<ListedJob> changes) {
        cursor.poll(timeout, record -> accept(record, changes));
        findEnded();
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
        ListedJob job = latest(id);
        if (isArray(id)) {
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
        cursor.close();
    }
}
