package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.JobQuery;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobState;
import dev.shunter.client.database.Database;
import dev.shunter.client.database.JobFilter;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.records.ListedJob;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Answers one {@link JobQuery}. */
public final class JobLister {
    /** How far back the ended jobs go, unless a query says or names any. */
    public static final Duration RECENT = Duration.ofDays(1);

    private final JobQuery query;
    private final JobQuery.Sink sink;
    private final Outlooks outlooks;
    private final JobFilter filter;
    private final Set<String> unseen;
    private final Map<JobState, Long> counts = new EnumMap<>(JobState.class);
    private long found;
    private long listed;

    /** For each pool in which it has found an unfinished job. */
    private final List<@Nullable Instant> ends = new ArrayList<>();

    private JobLister(JobQuery query, JobQuery.Sink sink, Outlooks outlooks, long now) {
        this.query = query;
        this.sink = sink;
        this.outlooks = outlooks;
        this.unseen = new LinkedHashSet<>(query.ids());
        Stream.ofNullable(query.array()).forEach(unseen::add);
        Duration back = query.since() == null && unseen.isEmpty() ? RECENT : query.since();
        this.filter = new JobFilter(
                query.states().isEmpty() ? JobState.named(List.of()) : query.states(),
                query.owner(),
                query.array(),
                Set.copyOf(query.ids()),
                back == null ? 0 : now - back.toMillis(),
                JobFilter.NO_END,
                null,
                query.numbered() || !query.names().isEmpty(),
                Set.copyOf(query.names()),
                query.runs());
    }

    public static JobQuery.Result list(Database database, Outlooks outlooks, JobQuery query, JobQuery.Sink sink) {
        String name = query.pool();
        Predicate<PoolReport> listed = query.since() == null ? PoolReport::isLiveAndOpen : PoolReport::isLive;
        List<ListedPool> pools = (name != null
                        ? Stream.of(database.status(name))
                        : database.statuses(null).values().stream().filter(listed))
                .map(report -> new ListedPool(database, report))
                .toList();
        sink.pools(pools.stream().map(ListedPool::name).toList());
        JobLister lister =
                new JobLister(query, sink, outlooks, database.cluster().clock().millis());
        String only = pools.size() == 1 ? pools.get(0).name() : null;
        if (database.catchUp(only, sink)) {
            pools.forEach(lister::list);
            lister.tellWhatIsMissing(database, only);
        }
        return lister.result();
    }

    private void list(ListedPool pool) {
        JobList.Folding folding = query.fold() ? JobList.Folding.ALL : JobList.Folding.NUMBERED;
        JobList jobs = JobList.of(
                pool,
                filter,
                query.limit() == 0 ? Long.MAX_VALUE : query.limit() - listed,
                query.brief() ? folding : JobList.Folding.NONE,
                filter.states());
        unseen.removeAll(jobs.knownIds());
        found += jobs.size();
        long unfinished = 0;
        for (Map.Entry<JobState, Long> count : jobs.counts().entrySet()) {
            unfinished += count.getKey().hasEnded() ? 0 : count.getValue();
            if (count.getValue() > 0) {
                counts.merge(count.getKey(), count.getValue(), Long::sum);
            }
        }
        Outlook outlook = unfinished == 0 || query.brief() ? Outlook.UNKNOWN : outlooks.of(pool);
        if (unfinished > 0) {
            ends.add(outlook.endOf(this::isWanted, unfinished));
        }
        Instant now = pool.cluster().clock().instant();
        jobs.forEachPage(0, false, sink::hasEnough, page -> {
            Map<Long, List<JobInfo.Run>> runs = query.runs() ? runsOf(page, pool.database()) : Map.of();
            listed += page.size();
            page.forEach((row, job) -> sink.job(
                    JobInfos.of(job, pool.report(), outlook, now, jobs.alike(row), runs.getOrDefault(row, List.of()))));
        });
        if (pool.report().isRelisting()) {
            sink.note("a router has just taken over pool '" + pool.name()
                    + "', and is still bringing this list up to date");
        }
    }

    private static Map<Long, List<JobInfo.Run>> runsOf(Map<Long, ListedJob> page, Database database) {
        return database.read(tables -> page.entrySet().stream()
                .filter(row -> row.getValue().hasEnded())
                .collect(
                        Collectors.toMap(Map.Entry::getKey, row -> tables.runs().of(row.getValue()))));
    }

    private void tellWhatIsMissing(Database database, @Nullable String pool) {
        if (filter.states().stream().noneMatch(JobState::hasEnded)) {
            return;
        }
        if (query.since() != null) {
            database.gapsSince(filter.endedSince(), pool).forEach(sink::note);
        } else if (!unseen.isEmpty() && !sink.hasEnough()) {
            throw Histories.unknown(
                    database, pool, "job or array '" + unseen.iterator().next() + "'");
        }
    }

    /** The filter again, for the jobs that an outlook has played. */
    private boolean isWanted(ListedJob job) {
        String array = requireNonNullElse(job.array(), "");
        String number = filter.numbered() ? Objects.toString(job.number(), "") : "";
        return filter.states().contains(job.state())
                && (filter.ids().isEmpty() || Stream.of(job.id(), array, number).anyMatch(filter.ids()::contains))
                && (!filter.numbered() || !number.isEmpty())
                && (filter.names().isEmpty() || filter.names().contains(requireNonNullElse(job.name(), "")))
                && (query.array() == null || array.equals(query.array()))
                && (query.owner() == null || Objects.equals(query.owner(), job.owner()));
    }

    private JobQuery.Result result() {
        return new JobQuery.Result(
                found,
                listed,
                Collections.unmodifiableMap(counts),
                ends.isEmpty() || ends.contains(null) ? null : Collections.max(ends));
    }
}
