package dev.shunter.monitor;

import dev.shunter.api.Listener;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.json.JobJson;
import dev.shunter.api.json.JsonRecords;
import dev.shunter.api.json.JsonText;
import dev.shunter.client.JobHistory.JobKey;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.database.Database;
import dev.shunter.client.database.EventRows;
import dev.shunter.client.database.JobFilter;
import dev.shunter.client.jobs.Histories;
import dev.shunter.client.jobs.JobInfos;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.jobs.Outlook;
import dev.shunter.client.jobs.Outlooks;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.kafka.ClusterException;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The dashboard's table of a pool's jobs, and its arrays' failures. Each throws {@link ClusterException} if the pool's jobs are not listed. */
final class JobTables {
    static final int MAX_ROWS = 1000;

    private static final int ENDED_ARRAYS = 20;

    /** For the ended arrays of one owner. */
    private static final int ARRAYS_SEARCHED = 2000;

    private static final int UNFINISHED_ARRAYS = 500;
    private static final int FAILURES_READ = 2000;
    private static final int GROUPS_SHOWN = 5;
    private static final int LINE_CHARS = 200;

    private static final Pattern ESCAPE = Pattern.compile("\\e\\[[0-?]*[ -/]*[@-~]");

    /** A request that finds more to read answers with what there is so far. */
    private static final long READING_NANOS = Duration.ofMillis(1500).toNanos();

    /** The line is null for a caller who may not read it. Its numbers are left out, since those differ from one job to the next. */
    private record Failure(
            JobState state,
            @Nullable Integer exitStatus,
            @Nullable String lastLine) {}

    private final Database database;
    private final Outlooks outlooks;

    JobTables(Database database, Outlooks outlooks) {
        this.database = database;
        this.outlooks = outlooks;
    }

    /** @param brief whether to do without expected starts, which take the most time in a large pool */
    Object page(PoolReport report, JobFilter filter, int skip, int limit, boolean brief, long now) {
        ListedPool pool = new ListedPool(database, report);
        boolean whole = catchUp(pool);
        Outlook outlook = whole && !brief ? outlooks.of(pool) : Outlook.UNKNOWN;
        JobList list = JobList.of(pool, filter, (long) skip + limit, JobList.Folding.NONE, JobState.named(List.of()));
        List<Object> jobs = new ArrayList<>();
        list.forEachPage(
                skip,
                false,
                () -> false,
                page -> page.values()
                        .forEach(job -> jobs.add(
                                JobJson.withSpec(JobInfos.of(job, report, outlook, Instant.ofEpochMilli(now))))));
        Map<String, Long> counts = new LinkedHashMap<>();
        list.counts().forEach((state, count) -> counts.put(state.label(), count));

        return JsonText.object(
                "pool", pool.name(),
                "now", Instant.ofEpochMilli(now),
                "loading", !whole || report.isRelisting(),
                "total", list.size(),
                "counts", counts,
                "arrays",
                        arraysOf(pool, filter).stream()
                                .map(last -> arrayOf(last, outlook))
                                .toList(),
                "jobs", jobs);
    }

    /** The latest record of the array that the filter names. If it names none: of each unfinished array, and of those that ended last in its period. */
    private List<ListedJob> arraysOf(ListedPool pool, JobFilter filter) {
        String named = filter.array();
        if (named != null) {
            return database.read(tables -> tables.jobs().latestOfArray(pool.name(), named)).stream()
                    .toList();
        }
        Predicate<ListedJob> wanted =
                last -> filter.owner() == null || filter.owner().equals(last.owner());
        int searched = filter.owner() == null ? ENDED_ARRAYS : ARRAYS_SEARCHED;
        return database.read(tables -> {
            List<ListedJob> unfinished = filter.endedBefore() == JobFilter.NO_END
                    ? tables.backlog().arrays(pool.name(), UNFINISHED_ARRAYS)
                    : List.of();
            List<ListedJob> ended =
                    tables.jobs().latestOfArrays(pool.name(), filter.endedSince(), filter.endedBefore(), searched);
            return Stream.concat(
                            unfinished.stream().filter(wanted),
                            ended.stream().filter(wanted).limit(ENDED_ARRAYS))
                    .toList();
        });
    }

    /** The pool must have caught up. */
    Outlook outlook(PoolReport pool) {
        return outlooks.of(new ListedPool(database, pool));
    }

    private static Object arrayOf(ListedJob last, Outlook outlook) {
        Map<String, @Nullable Object> json =
                JsonRecords.write(JobSpecs.counts(last.status().getProgress()));
        json.put("owner", last.owner());
        json.put("sequence", last.sequence());
        json.put("throttle", last.request() == null ? 0 : last.request().getThrottle());
        json.put("expected_end", outlook.endOfArray(last.array()));
        return json;
    }

    /** Returns false if there was more to read than a page should wait for. */
    static boolean catchUp(ListedPool pool) {
        long deadline = System.nanoTime() + READING_NANOS;
        return pool.catchUp(new Listener() {
            @Override
            public boolean hasEnough() {
                return System.nanoTime() - deadline > 0;
            }
        });
    }

    /** The latest of an array's failures, in groups, the largest first. */
    Object failures(PoolReport report, String array, Caller caller) {
        ListedPool pool = new ListedPool(database, report);
        catchUp(pool);
        JobFilter failed = JobFilter.of(List.of(array), "failed");
        List<ListedJob> jobs = new ArrayList<>();
        JobList.of(pool, failed, FAILURES_READ, JobList.Folding.NONE, failed.states())
                .forEach(jobs::add);
        Map<JobKey, EventRows.Row> ends = Histories.lastEvents(
                database,
                jobs.stream().map(job -> JobKey.of(job.status())).toList(),
                Topic.COMPLETIONS,
                Completion.class);
        Map<Failure, List<String>> groups = new LinkedHashMap<>();
        Map<String, @Nullable String> lines = new HashMap<>();
        for (ListedJob job : jobs) {
            EventRows.Row end = ends.get(JobKey.of(job.status()));
            String line = end != null && caller.mayActFor(job.owner())
                    ? lastLine(((Completion) end.event().record()).getOutput())
                    : null;
            lines.put(job.id(), line);
            groups.computeIfAbsent(
                            new Failure(
                                    job.state(),
                                    job.status().getExitStatus(),
                                    line == null ? null : line.replaceAll("\\d+", "0")),
                            unused -> new ArrayList<>())
                    .add(job.id());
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
                        lines.get(group.getValue().get(0)),
                        "example",
                        group.getValue().get(0)))
                .toList();
        return JsonText.object("array", array, "jobs", jobs.size(), "groups", largest);
    }

    private static String lastLine(String output) {
        String line = ESCAPE.matcher(output)
                .replaceAll("")
                .lines()
                .filter(each -> !each.isBlank())
                .reduce("", (earlier, later) -> later)
                .strip();
        return line.substring(
                0, line.offsetByCodePoints(0, Math.min(LINE_CHARS, line.codePointCount(0, line.length()))));
    }
}
