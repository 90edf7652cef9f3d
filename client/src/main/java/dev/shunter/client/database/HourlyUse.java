package dev.shunter.client.database;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What each owner's runs have held of a pool, hour by hour. */
public final class HourlyUse {
    public static final long HOUR_MILLIS = 3_600_000;

    /**
     * What one owner held from some hour on. Each amount is multiplied by the seconds for which it was held.
     *
     * @param hour counted from the Unix epoch
     * @param owner empty for the jobs that have none
     * @param memory in bytes
     */
    public record Use(long hour, String owner, double cores, double gpus, double memory) {
        public Use plus(Use other) {
            return new Use(hour, owner, cores + other.cores, gpus + other.gpus, memory + other.memory);
        }
    }

    private final Sql sql;

    HourlyUse(Sql sql) {
        this.sql = sql;
    }

    /** Gives out a run's use for each hour that it touches. Times are Unix milliseconds. */
    public static void split(
            @Nullable String owner, long start, long end, long slots, long gpus, long memory, Consumer<Use> out) {
        for (long hour = start / HOUR_MILLIS; hour * HOUR_MILLIS < end; hour++) {
            double seconds = (Math.min(end, (hour + 1) * HOUR_MILLIS) - Math.max(start, hour * HOUR_MILLIS)) / 1e3;
            out.accept(new Use(hour, requireNonNullElse(owner, ""), slots * seconds, gpus * seconds, memory * seconds));
        }
    }

    void add(String pool, Use use) {
        sql.update("""
                INSERT INTO hourly_use VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE
                SET cores = cores + excluded.cores, gpus = gpus + excluded.gpus, memory = memory + excluded.memory""", pool, use.hour, use.owner, use.cores, use.gpus, use.memory);
    }

    /** That of the runs which are over, from one hour until before another, in steps of so many hours. */
    public List<Use> between(String pool, long from, long until, long step) {
        return sql.list(
                """
                SELECT hour - (hour - ?2) % ?4, owner, total(cores), total(gpus), total(memory) FROM hourly_use
                WHERE pool = ?1 AND hour >= ?2 AND hour < ?3 GROUP BY 1, 2""",
                row -> new Use(row.getLong(1), row.getString(2), row.getDouble(3), row.getDouble(4), row.getDouble(5)),
                pool,
                from,
                until,
                step);
    }
}
