package dev.shunter.client.database;

import dev.shunter.api.jobs.Numbering;
import dev.shunter.records.ListedJob;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Finds jobs. A method's {@code listedFrom} is the sequence number below which the records of a pool's unfinished jobs are void. */
public final class JobRows {
    private final Sql sql;

    JobRows(Sql sql) {
        this.sql = sql;
    }

    /** The job that has this id or, if an array has had it since, the latest record of any job of that. With no pool, the latest in any. */
    public Optional<ListedJob> latest(@Nullable String pool, String id) {
        return sql.list("""
                        SELECT sequence, written, record FROM job INDEXED BY job_by_id WHERE id = ?1 AND pool = coalesce(?2, pool) AND current
                        UNION ALL SELECT sequence, written, record FROM array WHERE id = ?1 AND pool = coalesce(?2, pool)
                        ORDER BY written, sequence""", row -> row.getBytes(3), id, pool).stream()
                .reduce((earlier, later) -> later)
                .map(StoredRecord::job);
    }

    /** The latest record of any job of this array, even if a job has had its id since. */
    public Optional<ListedJob> latestOfArray(String pool, String id) {
        return sql.first(
                "SELECT record FROM array WHERE id = ? AND pool = ?",
                row -> StoredRecord.job(row.getBytes(1)),
                id,
                pool);
    }

    /** The latest record of each of the arrays that ended last in this period, the very last first. */
    public List<ListedJob> latestOfArrays(String pool, long since, long before, int most) {
        return sql.list(
                "SELECT record FROM array INDEXED BY array_by_time WHERE pool = ? AND unfinished = 0 AND written >= ? AND written < ? ORDER BY written DESC, sequence DESC LIMIT ?",
                row -> StoredRecord.job(row.getBytes(1)),
                pool,
                since,
                before,
                most);
    }

    /** By their rows. One that has been deleted meanwhile is left out. */
    public Map<Long, ListedJob> read(long[] rows) {
        Map<Long, ListedJob> jobs = new LinkedHashMap<>();
        for (long n : rows) {
            sql.first("SELECT record FROM job WHERE n = ?", row -> StoredRecord.job(row.getBytes(1)), n)
                    .ifPresent(job -> jobs.put(n, job));
        }
        return jobs;
    }

    /** For as long as this transaction lasts. */
    public JobSelect select(String pool, long listedFrom, JobFilter filter) {
        Set<String> known = new HashSet<>();
        Map<String, Object> terms = new LinkedHashMap<>(Map.of("pool = ?", pool));
        Set<String> jobs = new TreeSet<>();
        Set<String> arrays = new TreeSet<>();
        Set<Long> numbers = new TreeSet<>();
        for (String id : filter.ids()) {
            latest(pool, id).ifPresent(job -> (job.id().equals(id) ? jobs : arrays).add(id));
            Long number = filter.numbered() ? Numbering.parse(id) : null;
            if (number != null
                    && sql.first("SELECT n FROM job WHERE number = ? AND +pool = ?", row -> true, number, pool)
                            .isPresent()) {
                numbers.add(number);
                known.add(id);
            }
        }
        known.addAll(jobs);
        known.addAll(arrays);
        String array = filter.array();
        if (array != null && latestOfArray(pool, array).isPresent()) {
            known.add(array);
        }
        String table = "job INDEXED BY job_by_state";
        if (array == null
                && arrays.size() == 1
                && jobs.isEmpty()
                && numbers.stream().allMatch(number -> arrays.contains(number.toString()))) {
            array = arrays.iterator().next();
        } else if (!filter.ids().isEmpty()) {
            table = copyNamed(pool, jobs, arrays, numbers);
        }
        if (array != null) {
            table = table.startsWith("job") ? "job INDEXED BY job_by_array" : table;
            terms.put("array_id = ? AND current", array);
        }
        Optional.ofNullable(filter.owner()).ifPresent(owner -> terms.put("owner = ?", owner));
        Optional.ofNullable(filter.text())
                .ifPresent(text -> terms.put("instr(words, ?)", text.toLowerCase(Locale.ROOT)));
        List<Object> values = new ArrayList<>(terms.values());
        String where = String.join(" AND ", terms.keySet()) + (filter.numbered() ? " AND number IS NOT NULL" : "");
        if (!filter.names().isEmpty()) {
            where += " AND name IN (" + Sql.marks(filter.names()) + ")";
            values.addAll(filter.names());
        }
        boolean isWholePool = values.size() == 1 && filter.ids().isEmpty() && !filter.numbered();
        return new JobSelect(
                sql, new JobSelect.Scope(table + " WHERE " + where, values, isWholePool), filter, listedFrom, known);
    }

    /** Into a table of this connection's own, so that nothing else is searched. Returns its name. */
    private String copyNamed(String pool, Set<String> jobs, Set<String> arrays, Set<Long> numbers) {
        String columns =
                "SELECT n, pool, id, array_id, state, current, at, sequence, owner, number, name, likeness, words FROM job ";
        sql.script("DROP TABLE IF EXISTS temp.named; CREATE TEMP TABLE named AS " + columns
                + "WHERE 0; CREATE UNIQUE INDEX temp.named_once ON named (n)");
        String copy = "INSERT OR IGNORE INTO named " + columns;
        jobs.forEach(id -> sql.update(copy + "INDEXED BY job_by_id WHERE id = ? AND pool = ? AND current", id, pool));
        arrays.forEach(id ->
                sql.update(copy + "INDEXED BY job_by_array WHERE array_id = ? AND pool = ? AND current", id, pool));
        numbers.forEach(number ->
                sql.update(copy + "INDEXED BY job_by_number WHERE number = ? AND pool = ? AND current", number, pool));
        return "named";
    }
}
