package dev.shunter.client.jobs;

import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.client.database.JobFilter;
import dev.shunter.client.database.JobRows;
import dev.shunter.client.database.JobSelect;
import dev.shunter.records.ListedJob;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Some of a pool's jobs, as they were chosen at one moment. They are read a page at a time, so a slow taker holds nothing up. */
public final class JobList {
    private static final int PAGE = 2000;

    /** Which waiting tasks that are alike come as one. */
    public enum Folding {
        NONE,
        NUMBERED,
        ALL
    }

    private final ListedPool pool;
    private final JobFilter filter;
    private final Map<JobState, Long> counts = new EnumMap<>(JobState.class);
    private final Set<String> knownIds;
    private final Map<Long, Tasks> alike;
    private final long[] rows;
    private final long size;

    /** Read at the same moment, so that a short list shows no later change. */
    private final Map<Long, ListedJob> firstPage;

    /** All that pass. The pool must have caught up. */
    public static JobList of(ListedPool pool, JobFilter filter) {
        return of(pool, filter, Long.MAX_VALUE, Folding.NONE, filter.states());
    }

    /** The first of those that pass. The counted states are those for which {@link #counts} is wanted, and include the filter's. */
    public static JobList of(ListedPool pool, JobFilter filter, long most, Folding folding, Set<JobState> counted) {
        return pool.database().read(tables -> new JobList(pool, filter, most, folding, counted, tables.jobs()));
    }

    private JobList(
            ListedPool pool, JobFilter filter, long most, Folding folding, Set<JobState> counted, JobRows jobs) {
        this.pool = pool;
        this.filter = filter;
        JobSelect select = jobs.select(pool.name(), pool.listedFrom(), filter);
        counted.forEach(state -> counts.put(state, select.count(state)));
        LongStream.Builder others = LongStream.builder();
        this.knownIds = select.knownIds();
        this.alike = folding == Folding.NONE ? Map.of() : select.alike(folding == Folding.NUMBERED, others);
        long[] folded = others.build().sorted().toArray();
        this.rows = LongStream.of(select.rows(Math.max(most, most + folded.length)))
                .filter(row -> Arrays.binarySearch(folded, row) < 0)
                .limit(most)
                .toArray();
        this.size = Math.max(
                rows.length,
                filter.states().stream()
                                .mapToLong(state -> counts.getOrDefault(state, 0L))
                                .sum()
                        - folded.length);
        this.firstPage = jobs.read(Arrays.copyOf(rows, Math.min(rows.length, PAGE)));
    }

    /** How many pass, however few were asked for. */
    public long size() {
        return size;
    }

    /** For each state, how many pass but for their state. */
    public Map<JobState, Long> counts() {
        return counts;
    }

    /** See {@link JobSelect#knownIds}. */
    Set<String> knownIds() {
        return knownIds;
    }

    public void forEach(Consumer<ListedJob> out) {
        forEachPage(0, false, () -> false, page -> page.values().forEach(out));
    }

    /** Gives the jobs by their rows. One that has since moved to a state that does not pass is left out. */
    public void forEachPage(int skip, boolean backwards, BooleanSupplier stop, Consumer<Map<Long, ListedJob>> out) {
        for (int from = skip; from < rows.length && !stop.getAsBoolean(); from += PAGE) {
            long[] page = IntStream.range(from, Math.min(rows.length, from + PAGE))
                    .mapToLong(i -> rows[backwards ? rows.length - 1 - i : i])
                    .toArray();
            Map<Long, ListedJob> read = LongStream.of(page).allMatch(firstPage::containsKey)
                    ? firstPage
                    : pool.database().read(tables -> tables.jobs().read(page));
            Map<Long, ListedJob> jobs = new LinkedHashMap<>();
            LongStream.of(page)
                    .forEach(row -> Optional.ofNullable(read.get(row))
                            .filter(job -> filter.states().contains(job.state()))
                            .ifPresent(job -> jobs.put(row, job)));
            out.accept(jobs);
        }
    }

    /** All the tasks that this row stands for, if it is folded. */
    @Nullable
    Tasks alike(long row) {
        return alike.get(row);
    }
}
