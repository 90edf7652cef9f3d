package dev.shunter.client.database;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.records.JobRecords;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.ArrayProgress;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.JobSubmission;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Writes the tables of jobs and arrays. It merges a batch's changes, so a job that comes and goes within one is written once. */
final class JobWriter {
    private static final int SEARCHED_CHARS = 300;

    /** A completion has these for itself. */
    private static final Set<String> NOT_OF_THE_JOB =
            Set.of(Codec.JOB_HEADER, Codec.DETAILS_HEADER, Codec.BY_HEADER, Codec.ANSWERS_HEADER);

    /** Where a record stands among its pool's. Sequence numbers begin again if the topics do, and clocks step back, so it takes both to be earlier. */
    record Moment(long sequence, long written) {
        boolean isBefore(Moment other) {
            return sequence < other.sequence && written <= other.written;
        }
    }

    /** One record of a job, from either topic. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Change(ListedJob job, long written, byte[] status, Headers headers) {
        Moment moment() {
            return new Moment(job.sequence(), written);
        }

        byte[] packed() {
            return StoredRecord.pack(status, headers, NOT_OF_THE_JOB);
        }
    }

    private record Key(String pool, String id) {}

    private record Row(long n, boolean ended, long at, Moment moment) {
        static Row read(ResultSet row) throws SQLException {
            JobState state = JobState.labelled(row.getString(2));
            return new Row(
                    row.getLong(1),
                    state == null || state.hasEnded(),
                    row.getLong(3),
                    new Moment(row.getLong(4), row.getLong(5)));
        }
    }

    private final Sql sql;
    private final Map<Key, Change> jobs = new LinkedHashMap<>();
    private final Map<Key, Change> arrays = new HashMap<>();

    /** For an array, a moment before which all ends were of an earlier use of its id, or have been rerun. */
    private final Map<Key, Moment> fresh = new HashMap<>();

    private final Set<String> pools = new HashSet<>();

    JobWriter(Sql sql) {
        this.sql = sql;
    }

    void add(Change change) {
        ListedJob job = change.job;
        String pool = job.status().getPool();
        pools.add(pool);
        Change before = jobs.put(new Key(pool, job.id()), change);
        if (before != null && (before.job.hasEnded() || change.moment().isBefore(before.moment()))) {
            // It is an end, which is kept, or it came from the topic that is ahead.
            write(before);
        }
        String array = job.array();
        if (array != null) {
            Key key = new Key(pool, array);
            arrays.merge(key, change, (old, next) -> next.moment().isBefore(old.moment()) ? old : next);
            if (endedIn(job) == (job.hasEnded() ? 1 : 0)) {
                Moment since = new Moment(job.sequence() + (job.hasEnded() ? 0 : 1), change.written);
                fresh.merge(key, since, (old, next) -> next.isBefore(old) ? old : next);
            }
        }
    }

    private static long endedIn(ListedJob task) {
        ArrayProgress array = task.status().getProgress();
        return array.getSucceeded() + array.getFailed() + array.getCancelled();
    }

    void flush() {
        pools.forEach(pool -> sql.update("INSERT OR IGNORE INTO pool VALUES (?)", pool));
        jobs.values().forEach(this::write);
        fresh.forEach(
                (array, since) -> sql.update("""
                UPDATE job INDEXED BY job_by_array SET current = 0
                WHERE pool = ? AND array_id = ? AND state IN ('succeeded', 'failed', 'timed_out', 'cancelled') AND current
                  AND written <= ? AND (sequence < ? OR written < ?)""", array.pool, array.id, since.written, since.sequence, since.written));
        arrays.forEach((array, last) -> sql.update(
                """
                INSERT INTO array VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE
                SET sequence = excluded.sequence, written = excluded.written, unfinished = excluded.unfinished, record = excluded.record
                WHERE excluded.sequence >= sequence OR excluded.written > written""",
                array.pool,
                array.id,
                last.job.sequence(),
                last.written,
                last.job.status().getProgress().getAccepted() - endedIn(last.job),
                last.packed()));
    }

    private void write(Change change) {
        ListedJob job = change.job;
        String pool = job.status().getPool();
        String select = "SELECT n, state, at, sequence, written FROM job WHERE id = ? AND pool = ?";
        Row latest = sql.first(select + " ORDER BY n DESC", Row::read, job.id(), pool)
                .orElse(null);
        if (latest == null) {
            put(null, change);
        } else if (latest.ended && latest.moment.sequence == job.sequence() && latest.at >= timeOf(job)) {
            // Each end is on both topics.
            return;
        } else if (!change.moment().isBefore(latest.moment)) {
            if (latest.ended) {
                supersede(latest.n, read(latest.n), job);
            }
            put(latest.ended ? null : latest.n, change);
        } else if (job.hasEnded()
                && sql.first(
                                select + " AND sequence = ? AND at = ?",
                                Row::read,
                                job.id(),
                                pool,
                                job.sequence(),
                                timeOf(job))
                        .isEmpty()) {
            // An id's latest row has the highest number, so an end that comes late gets one below all.
            long n = Math.min(0, sql.number("SELECT min(n) FROM job")) - 1;
            put(n, change);
            supersede(n, job, read(latest.n));
        }
    }

    private ListedJob read(long row) {
        return requireNonNull(new JobRows(sql).read(new long[] {row}).get(row));
    }

    /** A rerun keeps its owner and arguments, and goes on counting attempts. Anything else is another job with the same id. */
    private void supersede(long row, ListedJob earlier, ListedJob later) {
        JobSubmission first = earlier.request();
        JobSubmission second = later.request();
        boolean isRerun = later.status().getAttempt() > earlier.status().getAttempt()
                && Objects.equals(earlier.owner(), later.owner())
                && (first == null || second == null || first.getArgs().equals(second.getArgs()));
        sql.update("UPDATE job SET current = 0, state = iif(?, 'rerun', state) WHERE n = ?", isRerun ? 1 : 0, row);
    }

    private void put(@Nullable Long row, Change change) {
        ListedJob job = change.job;
        sql.update(
                "REPLACE INTO job VALUES (?, ?, ?, ?, ?, 1, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                row,
                job.status().getPool(),
                job.id(),
                requireNonNullElse(job.array(), ""),
                job.state().label(),
                timeOf(job),
                job.sequence(),
                change.written,
                job.owner(),
                job.number(),
                job.name(),
                job.state().isWaiting() && job.array() != null && Tasks.numberOf(job.id(), job.array()) >= 0
                        ? likenessOf(job)
                        : null,
                wordsOf(job),
                change.packed());
    }

    /** The start of its id, name, owner, kind and arguments. */
    private static String wordsOf(ListedJob job) {
        JobSubmission request = job.request();
        StringBuilder words = new StringBuilder(job.id());
        if (request != null) {
            Stream.concat(
                            Stream.of(job.name(), job.owner(), request.getKind())
                                    .filter(Objects::nonNull),
                            request.getArgs().stream())
                    .takeWhile(word -> words.length() < SEARCHED_CHARS)
                    .forEach(word -> words.append(' ')
                            .append(word, 0, Math.min(word.length(), SEARCHED_CHARS - words.length())));
        }
        return words.toString().toLowerCase(Locale.ROOT);
    }

    private static long timeOf(ListedJob job) {
        return requireNonNullElse(job.status().getEndedAt(), job.status().getSubmittedAt())
                .toEpochMilli();
    }

    /** A hash of all that a list shows of a waiting task, but for its id, its own argument and when it came. */
    private static Integer likenessOf(ListedJob job) {
        JobSubmission request = JobRecords.copy(requireNonNull(job.request()));
        request.setJob(null);
        request.setArgs(job.number() == null ? List.of() : request.getArgs());
        JobStatus status = job.status();
        return Objects.hash(request, status.getState(), status.getAttempt(), status.getReason(), status.getAwaits());
    }

    static void deleteUnfinished(Sql sql, Predicate<String> ofPool) {
        sql.list("SELECT name FROM pool", row -> row.getString(1)).stream()
                .filter(ofPool)
                .forEach(pool -> sql.update(
                        "DELETE FROM job WHERE pool = ? AND state IN ('running', 'stopping', 'queued', 'held')", pool));
    }
}
