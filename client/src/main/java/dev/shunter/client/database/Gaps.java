package dev.shunter.client.database;

import dev.shunter.text.Figures;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The times for which the database may lack records, so that no answer is partial in silence. */
final class Gaps {
    /** Stands for the partition in the gap that old records leave when they are deleted. */
    static final int ALL = -1;

    /** In Unix milliseconds. One that is from 0 is where the records begin. */
    record Gap(long since, long until) {
        String inWords() {
            return since == 0
                    ? "the records of jobs begin at " + timeOf(until) + ", and earlier ones are missing"
                    : "records of the jobs that ended from " + timeOf(since) + " to " + timeOf(until) + " are missing";
        }

        private static String timeOf(long millis) {
            return Figures.timestamp(Instant.ofEpochMilli(millis)).replaceFirst("\\.\\d+$", "");
        }
    }

    private final Sql sql;

    Gaps(Sql sql) {
        this.sql = sql;
    }

    void add(int partition, Gap gap) {
        sql.update(
                "INSERT INTO gap VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET until = max(until, excluded.until)",
                partition,
                gap.since,
                gap.until);
    }

    /** Sentences on those that reach past this time, on one partition or with null on any. */
    List<String> after(long time, @Nullable Integer partition) {
        return sql.list("""
                SELECT since, max(until) FROM gap WHERE until > ? AND (part = -1 OR part = coalesce(?, part))
                GROUP BY since ORDER BY since DESC LIMIT 5""", row -> new Gap(row.getLong(1), row.getLong(2)).inWords(), time, partition);
    }
}
