package dev.shunter.monitor;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.json.JsonRecords;
import dev.shunter.api.json.JsonText;
import dev.shunter.client.database.Database;
import dev.shunter.client.database.HourlyUse;
import dev.shunter.client.database.HourlyUse.Use;
import dev.shunter.client.database.JobFilter;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.pools.PoolInfos;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.records.ListedJob;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.JobSubmission;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Who holds a live pool's cores, GPUs and memory: now, and over a period. */
final class PoolUse {
    /** A period has at most this many steps, of an hour or of whole days. */
    private static final int STEPS = 400;

    private final Database database;

    PoolUse(Database database) {
        this.database = database;
    }

    /** The pool as the API gives it, with the jobs that run. */
    Object now(PoolReport report, Instant now) {
        Map<String, @Nullable Object> json = JsonRecords.write(PoolInfos.of(report, now));
        json.remove("record");
        json.put("now", now);
        json.put("running", running(report).stream().map(PoolUse::describe).toList());
        return json;
    }

    private static Object describe(ListedJob job) {
        JobSubmission request = requireNonNull(job.request());
        return JsonText.object(
                "job",
                job.id(),
                "owner",
                job.owner(),
                "worker",
                WorkerNames.ofSlot(job.status().getMachine()),
                "cores",
                request.getSlots(),
                "gpus",
                request.getGpus(),
                "memory",
                request.getMemory());
    }

    private List<ListedJob> running(PoolReport report) {
        List<ListedJob> jobs = new ArrayList<>();
        if (report.isLiveAndOpen()) {
            ListedPool pool = new ListedPool(database, report);
            JobTables.catchUp(pool);
            JobList.of(pool, JobFilter.of(List.of(), "running")).forEach(jobs::add);
        }
        return jobs;
    }

    /** The period is widened to whole hours. Times are Unix milliseconds. */
    Object over(PoolReport report, long from, long until, long now) {
        ListedPool pool = new ListedPool(database, report);
        boolean whole = JobTables.catchUp(pool);
        long first = from / HourlyUse.HOUR_MILLIS;
        long end = Math.max(first, Math.min(until - 1, now) / HourlyUse.HOUR_MILLIS) + 1;
        long step = end - first <= STEPS ? 1 : 24 * (1 + (end - first) / (24 * STEPS));
        Map<List<Object>, Use> steps = new HashMap<>();
        Consumer<Use> add = use -> {
            long hour = use.hour() - (use.hour() - first) % step;
            if (use.hour() >= first && use.hour() < end) {
                steps.merge(
                        List.of(hour, use.owner()),
                        new Use(hour, use.owner(), use.cores(), use.gpus(), use.memory()),
                        Use::plus);
            }
        };
        List<ListedJob> running = running(report);
        database.read(tables -> tables.use().between(pool.name(), first, end, step))
                .forEach(add);
        for (ListedJob job : running) {
            JobSubmission request = requireNonNull(job.request());
            long start = Math.max(
                    first * HourlyUse.HOUR_MILLIS, job.status().getStartedAt().toEpochMilli());
            HourlyUse.split(job.owner(), start, now, request.getSlots(), request.getGpus(), request.getMemory(), add);
        }
        return JsonText.object(
                "from",
                first * 3600,
                "until",
                Math.min(end * 3600.0, now / 1e3),
                "step",
                step * 3600,
                "loading",
                !whole,
                "notes",
                database.gapsSince(from, pool.name()),
                "use",
                steps.values().stream()
                        .map(use -> JsonText.object(
                                "at",
                                use.hour() * 3600,
                                "owner",
                                use.owner(),
                                "cores",
                                use.cores(),
                                "gpus",
                                use.gpus(),
                                "memory",
                                use.memory()))
                        .toList());
    }
}
