package dev.shunter.monitor;

import dev.shunter.api.History;
import dev.shunter.api.json.JobJson;
import dev.shunter.api.json.JsonText;
import dev.shunter.client.Json;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.database.Database;
import dev.shunter.client.database.JobFilter;
import dev.shunter.client.events.EventLines;
import dev.shunter.client.jobs.Histories;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.pools.EstimateTable;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.kafka.Received;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.ClassEstimate;
import dev.shunter.schemas.KindEstimate;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.PoolTotals;
import dev.shunter.text.Figures;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The bodies of the dashboard's routes. Times are seconds, and those named {@code at} or {@code now} are Unix times. */
final class DashboardData {
    /** Those with the most runs. */
    private static final int KINDS_SHOWN = 200;

    private static final int ABSENCES_SHOWN = 5;
    private static final int BRIEF_RUNS = 100;

    private final Database database;
    private final EstimateTable estimates;
    private final JobTables tables;
    private final ClusterState clusterState;
    private final Health health;
    private final RecentEvents recent;

    DashboardData(
            Database database,
            ClusterState clusterState,
            EstimateTable estimates,
            JobTables tables,
            Health health,
            RecentEvents recent) {
        this.recent = recent;
        this.tables = tables;
        this.estimates = estimates;
        this.database = database;
        this.clusterState = clusterState;
        this.health = health;
    }

    Object pools(Caller caller, long now) {
        Map<String, Long> lag = new TreeMap<>();
        health.lag().forEach((topic, records) -> lag.put(topic.label(), records));
        return JsonText.object(
                "now",
                now / 1e3,
                "problem",
                health.problem(),
                "warnings",
                health.warnings(),
                "lag",
                lag,
                "pools",
                clusterState.pools(now).stream().map(pool -> summary(pool, now)).toList(),
                "rejections",
                events(caller, clusterState.rejections()),
                "failures",
                events(caller, clusterState.failures()));
    }

    @Nullable
    Object pool(String name, boolean brief, long now) {
        ClusterState.Detail detail = clusterState.pool(name, now);
        if (detail == null) {
            return null;
        }
        Map<String, @Nullable Object> json = summary(detail.figures(), now);
        json.put(
                "classes",
                detail.figures().classes().stream()
                        .map(kind -> JsonText.object(
                                "class",
                                kind.name(),
                                "machines",
                                kind.machines(),
                                "busy",
                                kind.busy(),
                                "set_aside",
                                kind.setAside(),
                                "waiting",
                                kind.waiting(),
                                "utilisation",
                                kind.utilisation()))
                        .toList());
        json.put(
                "history",
                detail.history().stream()
                        .map(sample -> JsonText.object(
                                "at",
                                sample.at() / 1e3,
                                "accepted",
                                sample.accepted(),
                                "finished",
                                sample.finished(),
                                "waiting",
                                sample.waiting(),
                                "running",
                                sample.running()))
                        .toList());
        json.put(
                "runs",
                detail.runs().stream()
                        .skip(brief ? Math.max(0, detail.runs().size() - BRIEF_RUNS) : 0)
                        .map(run -> JsonText.object(
                                "job",
                                run.job(),
                                "machine",
                                run.machines().get(0),
                                "machines",
                                run.machines(),
                                "start",
                                run.start() / 1e6,
                                "end",
                                run.end() / 1e6,
                                "waited",
                                run.waited() / 1e6,
                                "expected_time",
                                run.expectedTime() / 1e6,
                                "succeeded",
                                run.succeeded(),
                                "outcome",
                                run.outcome(),
                                "stop",
                                run.stop()))
                        .toList());
        json.put("status", Json.of(detail.figures().report().received()));
        List<KindEstimate> learnt = estimates.of(detail.figures().status());
        json.put("kinds_learnt", learnt.size());
        json.put(
                "estimates",
                learnt.stream()
                        .sorted(Comparator.comparingLong(DashboardData::runs).reversed())
                        .limit(KINDS_SHOWN)
                        .map(estimates::whole)
                        .map(Json::of)
                        .toList());
        json.put("estimates_problem", health.estimatesProblem());
        return json;
    }

    @Nullable
    Object job(Caller caller, @Nullable String pool, String id) {
        History history = Histories.find(database, caller, pool, id);
        if (history == null) {
            return null;
        }
        Map<String, @Nullable Object> json = JobJson.of(history);
        json.put(
                "lines",
                history.events().stream()
                        .map(event ->
                                JsonText.object("at", event.time(), "text", event.description() + Figures.by(event)))
                        .toList());
        return json;
    }

    Object events(Caller caller, String pool, @Nullable String topic) {
        return Map.of("events", events(caller, recent.of(pool, topic)));
    }

    /** Null if there is no such pool. */
    @Nullable
    Object computers(String pool, long now) {
        PoolReport report = clusterState.report(pool);
        return report == null ? null : new PoolUse(database).now(report, Instant.ofEpochMilli(now));
    }

    /** Null if there is no such pool. */
    @Nullable
    Object usage(String pool, long from, long until, long now) {
        PoolReport report = clusterState.report(pool);
        return report == null ? null : new PoolUse(database).over(report, from, until, now);
    }

    /** Null if there is no such pool. */
    @Nullable
    Object jobs(String pool, JobFilter filter, int skip, int limit, boolean brief, long now) {
        PoolReport report = clusterState.report(pool);
        return report == null ? null : tables.page(report, filter, skip, limit, brief, now);
    }

    /** An array's failures, in groups. Null if there is no such pool. */
    @Nullable
    Object failures(Caller caller, String pool, String array) {
        PoolReport report = clusterState.report(pool);
        return report == null ? null : tables.failures(report, array, caller);
    }

    @Nullable
    Object output(Caller caller, String pool, String id) {
        PoolReport report = clusterState.report(pool);
        return report == null
                ? null
                : OutputTail.of(new ListedPool(database, report), id, caller, () -> tables.outlook(report));
    }

    private static Map<String, @Nullable Object> summary(PoolFigures pool, long now) {
        PoolStatus status = pool.status();
        PoolTotals totals = status.getTotals();
        return JsonText.object(
                "pool",
                status.getPool(),
                "mode",
                pool.isLive() ? "live" : "replay",
                "policy",
                status.getSettings().getPolicy(),
                "phase",
                status.getPhase().name().toLowerCase(Locale.ROOT),
                "health",
                pool.health(),
                "updated_at",
                pool.updatedAt() / 1e3,
                "time",
                pool.clock(now) / 1e6,
                "machines",
                pool.report().machines(),
                "running",
                pool.report().running(),
                "queued",
                pool.report().queued(),
                "held",
                pool.report().held(),
                "lacks",
                pool.report().lacks(),
                "workers_set_aside",
                pool.report().workersSetAside().size(),
                "absences",
                pool.report().absences(WorkerNames.ANY).stream()
                        .limit(ABSENCES_SHOWN)
                        .toList(),
                "totals",
                JsonText.object(
                        "accepted",
                        totals.getAccepted(),
                        "succeeded",
                        totals.getSucceeded(),
                        "failed",
                        totals.getFailed(),
                        "timed_out",
                        totals.getTimedOut(),
                        "cancelled",
                        totals.getCancelled(),
                        "requeued",
                        totals.getRequeued(),
                        "rejected",
                        totals.getRejected(),
                        "machines_lost",
                        totals.getMachinesLost(),
                        "weighted_completion_time",
                        totals.getWeightedCompletionTime(),
                        "weighted_mean_flow_time",
                        pool.weightedMeanFlowTime()),
                "arrival_rate",
                pool.trend().arrivalRate(),
                "completion_rate",
                pool.trend().completionRate(),
                "wait",
                percentiles(pool.waits()),
                "flow_time",
                percentiles(pool.flows()));
    }

    private static long runs(KindEstimate estimate) {
        return estimate.getClasses().stream().mapToLong(ClassEstimate::getRuns).sum();
    }

    private static Object percentiles(Durations.Percentiles of) {
        return JsonText.object("jobs", of.jobs(), "p50", of.p50(), "p90", of.p90(), "p99", of.p99());
    }

    private static Object events(Caller caller, List<Received> events) {
        return events.stream()
                .map(event -> JsonText.object(
                        "at",
                        event.timestamp() / 1e3,
                        "topic",
                        event.topic().label(),
                        "text",
                        EventLines.describe(event),
                        "event",
                        Json.of(caller.view(event))))
                .toList();
    }
}
