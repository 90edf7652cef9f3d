package dev.shunter.client.database;

import dev.shunter.records.ListedJob;
import dev.shunter.schemas.Topic;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;

/** Finds the unfinished jobs from which a pool's future is played, at a cost that does not grow with its arrays. */
public final class Backlog {
    private record Entry(long at, long n) {}

    private final Sql sql;

    Backlog(Sql sql) {
        this.sql = sql;
    }

    /** It changes whenever any job on this partition does. */
    public long version(int partition) {
        return sql.number("SELECT max(next) FROM position WHERE topic = ? AND part = ?", Topic.JOBS.label(), partition);
    }

    /** The latest record of each array that has an unfinished job. */
    public List<ListedJob> arrays(String pool, int most) {
        return sql.list(
                "SELECT record FROM array INDEXED BY array_unfinished WHERE pool = ? AND unfinished > 0 LIMIT ?",
                row -> StoredRecord.job(row.getBytes(1)),
                pool,
                most);
    }

    /**
     * The jobs that run, and then those that wait, the oldest first. If they are more than this many, the largest arrays give
     * only their first. None if even that is too many.
     */
    public List<ListedJob> jobs(String pool, long listedFrom, int most) {
        JobRows jobs = new JobRows(sql);
        long[] running = jobs.select(pool, listedFrom, JobFilter.of(List.of(), "running"))
                .rows(most + 1L);
        List<Entry> waiting = new ArrayList<>(waiting(pool, "", listedFrom, most + 1L));
        List<String> arrays = sql.list(
                "SELECT id FROM array INDEXED BY array_unfinished WHERE pool = ? AND unfinished > 0 ORDER BY unfinished LIMIT ?",
                row -> row.getString(1),
                pool,
                most + 1);
        // The small arrays come first, and each of the others gets an equal part of what is left.
        for (int i = 0; i < arrays.size(); i++) {
            long quota = ((long) most - running.length - waiting.size()) / (arrays.size() - i);
            if (quota <= 0) {
                return List.of();
            }
            waiting.addAll(waiting(pool, arrays.get(i), listedFrom, quota));
        }
        waiting.sort(Comparator.comparingLong(Entry::at).thenComparingLong(Entry::n));
        return running.length + waiting.size() > most
                ? List.of()
                : List.copyOf(jobs.read(LongStream.concat(
                                        LongStream.of(running), waiting.stream().mapToLong(Entry::n))
                                .toArray())
                        .values());
    }

    private List<Entry> waiting(String pool, String array, long listedFrom, long most) {
        String inState =
                "SELECT at, n FROM job INDEXED BY job_by_array WHERE pool = ?1 AND array_id = ?2 AND sequence >= ?3 AND state = ";
        return sql.list(
                inState + "'queued' UNION ALL " + inState + "'held' ORDER BY at, n LIMIT ?4",
                row -> new Entry(row.getLong(1), row.getLong(2)),
                pool,
                array,
                listedFrom,
                most);
    }
}
