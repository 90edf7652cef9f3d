package dev.shunter.monitor;

import dev.shunter.api.jobs.JobState;
import dev.shunter.api.json.JobJson;
import dev.shunter.api.json.JsonRecords;
import dev.shunter.api.json.JsonText;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.jobs.JobFilter;
import dev.shunter.client.jobs.JobInfos;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.JobLists;
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.jobs.Outlook;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.records.ListedJob;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The dashboard's table of a pool's jobs, and its arrays' failures. Each throws {@link ClusterException} if the pool's jobs are not listed. */
final class JobTables {
    static final int MAX_ROWS = 1000;

    private static final int ARRAYS_SHOWN = 20;
    private static final int FAILURES_READ = 2000;
    private static final int GROUPS_SHOWN = 5;
    private static final int LINE_CHARS = 200;

    /** A request that finds more to read answers with what there is so far. */
    private static final long READING_NANOS = Duration.ofMillis(1500).toNanos();

    /** The line is null for a caller who may not read it. */
    private record Failure(
            JobState state,
            @Nullable Integer exitStatus,
            @Nullable String lastLine) {}

    private final Cluster cluster;
    private final JobLists lists;

    JobTables(Cluster cluster, JobLists lists) {
        this.cluster = cluster;
        this.lists = lists;
    }

    Object page(PoolReport pool, JobFilter filter, int skip, int limit, long now) {
        ListedPool listed = new ListedPool(cluster, pool);
        try (JobList list = lists.open(listed)) {
            return page(list, listed, filter, skip, limit, now);
        }
    }

    private static Object page(JobList list, ListedPool listed, JobFilter filter, int skip, int limit, long now) {
        PoolReport pool = listed.report();
        boolean whole = catchUp(list);
        Outlook outlook = whole ? list.outlook(listed) : Outlook.UNKNOWN;
        JobList.Selection selection = list.select(filter);
        List<Object> jobs = new ArrayList<>();
        selection.forEach(
                skip, limit, job -> jobs.add(JobJson.of(JobInfos.of(job, pool, outlook, Instant.ofEpochMilli(now)))));
        Map<String, Long> counts = new LinkedHashMap<>();
        selection.counts().forEach((state, count) -> counts.put(state.label(), count));
        return JsonText.object(
                "pool",
                pool.status().getPool(),
                "now",
                Instant.ofEpochMilli(now),
                "loading",
                !whole || pool.isRelisting(),
                "total",
                selection.size(),
                "counts",
                counts,
                "arrays",
                list.lastOfArrays().stream()
                        .limit(ARRAYS_SHOWN)
                        .map(last -> arrayOf(last, outlook))
                        .toList(),
                "jobs",
                jobs);
    }

    Outlook outlook(PoolReport pool) {
        ListedPool listed = new ListedPool(cluster, pool);
        try (JobList list = lists.open(listed)) {
            return catchUp(list) ? list.outlook(listed) : Outlook.UNKNOWN;
        }
    }

    private static Object arrayOf(ListedJob last, Outlook outlook) {
        Map<String, @Nullable Object> json =
                JsonRecords.write(JobSpecs.counts(last.status().getProgress()));
        json.put("owner", last.owner());
        json.put("expected_end", outlook.endOfArray(last.array()));
        return json;
    }

    private static boolean catchUp(JobList list) {
        long deadline = System.nanoTime() + READING_NANOS;
        return list.catchUp(() -> System.nanoTime() - deadline > 0);
    }

    /** The latest of an array's failures, in groups, the largest first. */
    Object failures(PoolReport pool, String array, Caller caller) {
        List<JobList.Ended> ends;
        try (JobList list = lists.open(new ListedPool(cluster, pool))) {
            catchUp(list);
            ends = list.select(new JobFilter(JobState.named(List.of("failed")), null, array, Set.of(), 0))
                    .completions(FAILURES_READ);
        }
        Map<Failure, List<String>> groups = new LinkedHashMap<>();
        for (JobList.Ended end : ends) {
            String line = caller.mayActFor(end.job().owner())
                    ? lastLine(end.completion().getOutput())
                    : null;
            groups.computeIfAbsent(
                            new Failure(end.job().state(), end.completion().getExitStatus(), line),
                            unused -> new ArrayList<>())
                    .add(end.job().id());
        }
        List<?> largest = groups.entrySet().stream()
                .sorted(Comparator.comparingInt(group -> -group.getValue().size()))
                .limit(GROUPS_SHOWN)
                .map(group -> JsonText.object(
                        "jobs",
                        group.getValue().size(),
                        "state",
                        group.getKey().state,
                        "exit_status",
                        group.getKey().exitStatus,
                        "last_line",
                        group.getKey().lastLine,
                        "example",
                        group.getValue().get(0)))
                .toList();
        return JsonText.object("array", array, "jobs", ends.size(), "groups", largest);
    }

    private static String lastLine(String output) {
        String line = output.lines()
                .filter(each -> !each.isBlank())
                .reduce("", (earlier, later) -> later)
                .strip();
        return line.substring(
                0, line.offsetByCodePoints(0, Math.min(LINE_CHARS, line.codePointCount(0, line.length()))));
    }
}
