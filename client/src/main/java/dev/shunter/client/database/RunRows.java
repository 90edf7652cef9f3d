package dev.shunter.client.database;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.Usage;
import dev.shunter.kafka.Received;
import dev.shunter.records.ListedJob;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.JobResources;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.RunUsage;
import dev.shunter.text.Figures;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** The table of runs, and the sums over it. Times are Unix microseconds. */
public final class RunRows {
    private static final String VALUES = " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";

    /**
     * A job counts at its first run in the period and the group. Its wait is all the time before its last run in which it did
     * not run. Only a later attempt has earlier runs to look for.
     */
    private static final String SUMS = """
            SELECT name, sum(first), count(*), total(time * slots), total(time * gpus), total(time * memory),
              total(time * peak_memory), avg(waited), max(waited)
            FROM (
              SELECT %1$s AS name, slots, gpus, memory, peak_memory, (ended_at - max(started_at, ?1)) / 1e6 AS time,
                CASE WHEN attempt = 1 THEN 1 ELSE NOT EXISTS (
                  SELECT 1 FROM run p INDEXED BY run_by_job WHERE p.job = r.job AND p.pool = r.pool AND p.attempt < r.attempt
                    AND p.ended_at BETWEEN ?1 AND r.ended_at AND p.%1$s IS r.%1$s) END AS first,
                CASE WHEN started_at < ?1 THEN NULL WHEN attempt = 1 THEN (started_at - released_at) / 1e6 ELSE
                  max(0, started_at - released_at - (
                    SELECT total(p.ended_at - p.started_at) FROM run p INDEXED BY run_by_job WHERE p.job = r.job AND p.pool = r.pool
                      AND p.released_at IS NULL AND p.ended_at BETWEEN r.released_at AND r.ended_at)) / 1e6 END AS waited
              FROM (SELECT * FROM run WHERE ended_at >= ?1 AND pool = coalesce(?2, pool) UNION ALL SELECT * FROM under_way) r)
            GROUP BY name ORDER BY 4 DESC, name""";

    private final Sql sql;

    RunRows(Sql sql) {
        this.sql = sql;
    }

    /** Takes a completion or a requeue. */
    void add(Received event) {
        SpecificRecordBase end = event.record();
        if (!(end.get("start") instanceof Long start)) {
            return;
        }
        // The event's times are on its pool's clock.
        long zero = 1000 * event.timestamp() - (Long) end.get("time");
        JobDetails job = event.job();
        JobResources resources = event.jobResources();
        RunUsage used = resources.getUsage();
        String pool = requireNonNull(Records.pool(end));
        String owner = job == null ? null : job.getOwner();
        int slots = job == null ? 1 : job.getSlots();
        long gpus = resources.getNeeds().getOrDefault(Resources.GPUS, 0L);
        long memory = resources.getNeeds().getOrDefault(Resources.MEMORY, 0L);
        int added = sql.update(
                "INSERT OR IGNORE INTO run" + VALUES,
                1000 * event.timestamp(),
                pool,
                Records.sequence(end),
                Records.job(end),
                end.get("attempt"),
                zero + start,
                end instanceof Completion last ? (Long) (zero + last.getRelease()) : null,
                owner,
                job == null ? null : job.getKind(),
                end.get("machine_class"),
                WorkerNames.ofSlot(requireNonNull(Records.machine(end))),
                slots,
                gpus,
                memory,
                used == null ? 0L : requireNonNullElse(used.getPeakMemory(), 0L));
        if (added > 0) {
            HourlyUse.split(
                    owner,
                    (zero + start) / 1000,
                    event.timestamp(),
                    slots,
                    gpus,
                    memory,
                    use -> new HourlyUse(sql).add(pool, use));
        }
    }

    /** Those of an ended job since it was submitted or rerun, in order. */
    public List<JobInfo.Run> of(ListedJob job) {
        return sql.list(
                """
                SELECT class, worker, ended_at - started_at FROM run INDEXED BY run_by_job
                WHERE job = ?1 AND pool = ?2 AND sequence <= ?3 AND ended_at >= ?4 AND started_at <= ?5 + 1000000
                  AND (released_at IS NULL OR sequence = ?3)
                ORDER BY sequence""",
                row -> new JobInfo.Run(
                        row.getString(1), row.getString(2), Duration.of(row.getLong(3), ChronoUnit.MICROS)),
                job.id(),
                job.status().getPool(),
                job.sequence(),
                1000 * job.status().getSubmittedAt().toEpochMilli(),
                1000
                        * requireNonNullElse(
                                        job.status().getEndedAt(), job.status().getSubmittedAt())
                                .toEpochMilli());
    }

    /**
     * What has been used since a time, the most first.
     *
     * @param pool null for all
     * @param running the jobs that run now, each with its class if that is known
     */
    public List<Usage> usage(
            @Nullable String pool, Usage.Grouping by, long since, long now, Map<ListedJob, Optional<String>> running) {
        sql.script("CREATE TEMP TABLE under_way AS SELECT * FROM run WHERE 0");
        running.forEach((job, machineClass) -> {
            JobStatus status = job.status();
            JobSubmission request = requireNonNull(job.request());
            long start = 1000 * status.getStartedAt().toEpochMilli();
            sql.update(
                    "INSERT INTO under_way" + VALUES,
                    Math.max(now, start),
                    status.getPool(),
                    job.sequence(),
                    job.id(),
                    status.getAttempt(),
                    start,
                    1000 * status.getSubmittedAt().toEpochMilli(),
                    request.getOwner(),
                    request.getKind(),
                    machineClass.orElse(null),
                    WorkerNames.ofSlot(status.getMachine()),
                    request.getSlots(),
                    request.getGpus(),
                    request.getMemory(),
                    0);
        });
        return sql.list(
                SUMS.formatted(Figures.word(by)),
                row -> new Usage(
                        row.getString(1),
                        row.getLong(2),
                        row.getLong(3),
                        row.getDouble(4),
                        row.getDouble(5),
                        row.getDouble(6),
                        row.getDouble(7),
                        row.getObject(8) == null ? null : row.getDouble(8),
                        row.getObject(9) == null ? null : row.getDouble(9)),
                since,
                pool);
    }
}
