package dev.shunter.client.database;

import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Tasks;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The jobs that pass a filter. Each state is a range of one index, so neither a count nor a page reads any other job. */
public final class JobSelect {
    /** A table with the conditions that hold in every state, and their values. The first value is the pool's name. */
    record Scope(String sql, List<Object> values, boolean isWholePool) {}

    /** Only the hours in which some jobs may not pass are counted row by row. */
    private static final String COUNT_BY_HOURS = """
        SELECT sum(CASE WHEN hour * 3600000 >= ?3 AND lowest_sequence >= ?4 THEN jobs ELSE (
          SELECT count(*) FROM job INDEXED BY job_by_state WHERE pool = ?1 AND state = ?2 AND sequence >= ?4
            AND at BETWEEN max(?3, hour * 3600000) AND hour * 3600000 + 3599999) END)
        FROM tally WHERE pool = ?1 AND state = ?2 AND hour >= ?3 / 3600000""";

    /** In the order of a list. Those that run and those that wait go the oldest first, and those that have ended the latest first. */
    private static final List<Set<JobState>> PHASES = Stream.of("running", "waiting", "ended")
            .map(word -> JobState.named(List.of(word)))
            .toList();

    private final Sql sql;
    private final Scope scope;
    private final JobFilter filter;
    private final long listedFrom;
    private final Set<String> known;

    JobSelect(Sql sql, Scope scope, JobFilter filter, long listedFrom, Set<String> known) {
        this.sql = sql;
        this.scope = scope;
        this.filter = filter;
        this.listedFrom = listedFrom;
        this.known = known;
    }

    /** The filter's ids that name anything in the pool, whether or not that passes. */
    public Set<String> knownIds() {
        return known;
    }

    /** Of those that pass but for their state. */
    public long count(JobState state) {
        boolean ended = state.hasEnded();
        if (!ended && filter.endedBefore() != JobFilter.NO_END) {
            return 0;
        } else if (!scope.isWholePool) {
            return sql.number(query("count(*)", List.of(state.label()), ended), values(1));
        }
        Object pool = scope.values.get(0);
        if (!ended) {
            return sql.number(COUNT_BY_HOURS, pool, state.label(), 0, listedFrom);
        }
        long later = filter.endedBefore() == JobFilter.NO_END
                ? 0
                : sql.number(COUNT_BY_HOURS, pool, state.label(), filter.endedBefore(), 0);
        return Math.max(0, sql.number(COUNT_BY_HOURS, pool, state.label(), filter.endedSince(), 0) - later);
    }

    /** The rows of those that pass, in the order of a list. */
    public long[] rows(long most) {
        LongStream.Builder rows = LongStream.builder();
        long left = most;
        for (Set<JobState> phase : PHASES) {
            boolean ended = phase.contains(JobState.SUCCEEDED);
            List<String> states = statesIn(phase, ended && filter.everyEnd());
            if (left > 0 && !states.isEmpty() && (ended || filter.endedBefore() == JobFilter.NO_END)) {
                String order = ended ? " ORDER BY at DESC, n DESC" : " ORDER BY at, n";
                left -= sql.list(
                                query("n, at", states, ended) + order + " LIMIT " + left,
                                row -> rows.add(row.getLong(1)),
                                values(states.size()))
                        .size();
            }
        }
        return rows.build().toArray();
    }

    /**
     * The waiting tasks that are alike, by the row of the first of each such group.
     *
     * @param others gets the rows of the rest
     */
    public Map<Long, Tasks> alike(boolean onlyNumbered, LongConsumer others) {
        List<String> states = statesIn(PHASES.get(1), false);
        Map<List<Object>, Long> firsts = new HashMap<>();
        Map<Long, IntStream.Builder> groups = new HashMap<>();
        String tasks = "SELECT * FROM (" + query("n, at, id, array_id, likeness, number", states, false)
                + " ORDER BY at, n) WHERE likeness IS NOT NULL";
        if (!states.isEmpty()) {
            sql.list(
                    tasks + (onlyNumbered ? " AND number IS NOT NULL" : ""),
                    row -> {
                        long n = row.getLong(1);
                        String array = row.getString(4);
                        long first = firsts.computeIfAbsent(List.of(array, row.getInt(5)), unused -> n);
                        if (first != n) {
                            others.accept(n);
                        }
                        return groups.computeIfAbsent(first, unused -> IntStream.builder())
                                .add(Tasks.numberOf(row.getString(3), array));
                    },
                    values(states.size()));
        }
        Map<Long, Tasks> alike = new HashMap<>();
        groups.forEach((first, numbers) -> alike.put(first, Tasks.of(numbers.build())));
        return alike;
    }

    private List<String> statesIn(Set<JobState> phase, boolean withReplaced) {
        return Stream.concat(
                        phase.stream().filter(filter.states()::contains).map(JobState::label),
                        Stream.of("rerun").filter(unused -> withReplaced))
                .toList();
    }

    /** SQLite merges the parts of a compound query in order, where it would sort all the rows of an IN. */
    private String query(String columns, List<String> states, boolean ended) {
        String bound = ended
                ? "at >= " + filter.endedSince() + " AND at < " + filter.endedBefore()
                : "sequence >= " + listedFrom;
        return states.stream()
                .map(state -> "SELECT " + columns + " FROM " + scope.sql + " AND state = '" + state + "' AND " + bound)
                .collect(Collectors.joining(" UNION ALL "));
    }

    private Object[] values(int parts) {
        return Collections.nCopies(parts, scope.values).stream()
                .flatMap(List::stream)
                .toArray();
    }
}
