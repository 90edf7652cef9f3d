package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.JobQuery;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.jobs.JobState;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.From;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Answers one {@link JobQuery}. */
public final class JobLister {

    private static final int PAGE = 10_000;

    private final JobQuery query;
    private final JobQuery.Sink sink;
    private final JobFilter filter;

    private final boolean wantsUnfinished;
    private final Set<String> unseen;
    private final Map<JobState, Long> counts = new EnumMap<>(JobState.class);
    private long found;
    private long listed;
    /** For each pool in which it has found an unfinished job. */
    private final List<@Nullable Instant> ends = new ArrayList<>();

    private JobLister(JobQuery query, JobQuery.Sink sink, long now) {
        this.query = query;
        this.sink = sink;

        this.unseen = new LinkedHashSet<>(query.ids());
        Stream.ofNullable(query.array()).forEach(unseen::add);
        Duration back = query.since() == null && unseen.isEmpty() ? JobLists.RECENT : query.since();
        this.filter = new JobFilter(
                query.states().isEmpty() ? JobFilter.ANY.states() : query.states(),
                query.owner(),
                query.array(),
                Set.copyOf(query.ids()),
                back == null ? 0 : now - back.toMillis(),
                query.numbered() || !query.names().isEmpty(),
                Set.copyOf(query.names()));
        this.wantsUnfinished = !filter.states().stream().allMatch(JobState::hasEnded);
    }

    /** A server gives the lists that it keeps. */
    public static JobQuery.Result list(
            Cluster cluster, List<PoolReport> pools, @Nullable JobLists kept, JobQuery query, JobQuery.Sink sink) {
        sink.pools(pools.stream().map(pool -> pool.status().getPool()).toList());
        JobLister lister = new JobLister(query, sink, cluster.clock().millis());
        pools.forEach(pool -> lister.list(new ListedPool(cluster, pool), kept));
        return lister.result();
    }

    private void list(ListedPool pool, @Nullable JobLists kept) {
        if (kept == null || !listFrom(kept, pool)) {
            From ended = null;
            if (wantsEnded()) {
                ended = query.since() != null || filter.endedSince() == 0
                        ? new From.Time(filter.endedSince())
                        : new From.Time(filter.endedSince(), JobList.RECENT_OFFSETS);
            }
            try (JobList list = new JobList(pool, ended, this::isNeeded)) {
                list.catchUp(sink::hasEnough);
                give(list, pool);
            }
        }
        if (pool.report().isRelisting()) {
            sink.note("a router has just taken over pool '" + pool.name()
                    + "', and is still bringing this list up to date");
        }
    }

    /** Returns false if the answer may lie further back than a kept list goes. */
    private boolean listFrom(JobLists kept, ListedPool pool) {

        try (JobList list = kept.open(pool)) {
            list.catchUp(sink::hasEnough);
            List<String> named = Stream.concat(query.ids().stream(), Stream.ofNullable(query.array()))
                    .toList();
            if (wantsEnded()
                    && !(query.since() != null
                            ? list.reachesBack(filter.endedSince())
                            : named.stream().allMatch(list::covers))) {
                return false;
            }
            named.forEach(unseen::remove);
            give(list, pool);
            return true;
        }
    }

    private void give(JobList list, ListedPool pool) {
        JobList.Selection selection = list.select(filter, query.brief());
        found += selection.size();
        selection.counts().forEach((state, count) -> {
            if (count > 0 && filter.states().contains(state)) {
                counts.merge(state, count, Long::sum);
            }
        });
        long unfinished = selection.counts().entrySet().stream()
                .filter(count -> !count.getKey().hasEnded() && filter.states().contains(count.getKey()))
                .mapToLong(Map.Entry::getValue)
                .sum();
        Outlook outlook = unfinished == 0 || query.brief() ? Outlook.UNKNOWN : list.outlook(pool);
        if (unfinished > 0) {
            ends.add(outlook.endOf(job -> filter.states().contains(job.state()) && isWanted(job), unfinished));
        }
        long most = query.limit() == 0 ? Long.MAX_VALUE : query.limit();
        Instant now = pool.cluster().clock().instant();
        for (int from = 0; from < selection.size() && listed < most && !sink.hasEnough(); from += PAGE) {
            selection.forEachFolded(from, (int) Math.min(PAGE, most - listed), (job, alike) -> {
                // The index knows a name only by its hash.
                if (hasWantedName(job)) {
                    listed++;
                    sink.job(JobInfos.of(job, pool.report(), outlook, now, alike));
                }
            });
        }
    }

    private boolean wantsEnded() {
        return filter.states().stream().anyMatch(JobState::hasEnded);
    }

    /** When one job starts depends on all the others. */
    private boolean isNeeded(ListedJob job) {
        unseen.remove(job.id());
        unseen.remove(job.array());
        unseen.remove(numberOf(job));
        return (wantsUnfinished && !query.brief() && !job.hasEnded()) || isWanted(job);
    }

    private boolean isWanted(ListedJob job) {
        String array = requireNonNullElse(job.array(), "");
        Set<String> named = filter.ids();
        return (named.isEmpty() || named.contains(job.id()) || named.contains(array) || named.contains(numberOf(job)))
                && hasWantedName(job)
                && (query.array() == null || array.equals(query.array()))
                && (query.owner() == null || Objects.equals(query.owner(), job.owner()));
    }

    private boolean hasWantedName(ListedJob job) {
        return filter.names().isEmpty() || (job.name() != null && filter.names().contains(job.name()));
    }

    /** If that counts. Otherwise its id. */
    private String numberOf(ListedJob job) {
        return filter.numbered() ? Objects.toString(job.number(), job.id()) : job.id();
    }

    private JobQuery.Result result() {
        // A filter may have kept the list from the completions in which an id is.
        if (!unseen.isEmpty() && query.since() == null && wantsEnded() && !sink.hasEnough()) {
            throw new ClusterException(
                    Code.NOT_FOUND,
                    "the topics hold no job or array '" + unseen.iterator().next() + "'");
        }
        return new JobQuery.Result(
                found,
                listed,
                Collections.unmodifiableMap(counts),
                ends.isEmpty() || ends.contains(null) ? null : Collections.max(ends));
    }
}
