package dev.shunter.client.database;

import java.time.Duration;

/** Deletes what is older than the history is kept for. */
final class Pruner {
    static final Duration USUAL_AGE = Duration.ofDays(400);

    /** Of each table in one transaction, so that no question waits long for it. */
    private static final int ROWS = 10_000;

    private static final long LONGEST_REST_MILLIS = 3_600_000;

    private volatile long dueAt;

    /** It stays in the file, so that a start without the option deletes nothing that was meant to be kept. */
    static void setAge(Sql sql, Duration age) {
        sql.update("REPLACE INTO setting VALUES ('keep', ?)", age.toMillis());
    }

    boolean isDue(long now) {
        return now >= dueAt;
    }

    /** Returns the number of rows that it has deleted. */
    int deleteSome(Sql sql, long now) {
        long age = sql.number("SELECT coalesce(max(value), ?) FROM setting WHERE name = 'keep'", USUAL_AGE.toMillis());
        long oldest = now - age;
        int deleted = sql.update(
                        "DELETE FROM event WHERE rowid IN (SELECT rowid FROM event WHERE at < ? LIMIT ?)", oldest, ROWS)
                + sql.update(
                        "DELETE FROM run WHERE (ended_at, pool, sequence) IN (SELECT ended_at, pool, sequence FROM run WHERE ended_at < ? LIMIT ?)",
                        1000 * Math.max(0, oldest),
                        ROWS)
                + sql.update("""
                        DELETE FROM job WHERE n IN (
                          SELECT n FROM pool CROSS JOIN job INDEXED BY job_by_state ON job.pool = pool.name
                          WHERE state IN ('succeeded', 'failed', 'timed_out', 'cancelled', 'rerun') AND at < ? LIMIT ?)""", oldest, ROWS)
                + sql.update("DELETE FROM array WHERE pool IN pool AND written < ? AND unfinished = 0", oldest);
        sql.update("DELETE FROM hourly_use WHERE pool IN pool AND hour < ?", oldest / HourlyUse.HOUR_MILLIS);
        sql.update("DELETE FROM tally WHERE jobs = 0");
        if (deleted > 0) {
            new Gaps(sql).add(Gaps.ALL, new Gaps.Gap(0, oldest));
        }
        dueAt = deleted >= ROWS ? now : now + Math.min(LONGEST_REST_MILLIS, age / 10);
        return deleted;
    }
}
