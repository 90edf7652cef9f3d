package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.RunUsage;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Listed jobs as the client interface gives them. */
public final class JobInfos {
    /** A run is far past its estimate at this many times as long, and this much longer. */
    private static final int OVERRUN_FACTOR = 3;

    private static final Duration OVERRUN = Duration.ofSeconds(10);

    private JobInfos() {}

    public static JobInfo of(ListedJob job, PoolReport pool, Outlook outlook, Instant now) {
        return of(job, pool, outlook, now, null, List.of());
    }

    static JobInfo of(
            ListedJob job,
            PoolReport pool,
            Outlook outlook,
            Instant now,
            @Nullable Tasks alike,
            List<JobInfo.Run> runs) {
        JobStatus status = job.status();
        Duration ran = status.getStartedAt() == null
                ? null
                : between(status.getStartedAt(), requireNonNullElse(status.getEndedAt(), now));
        Duration expected = status.getExpectedTime() == null ? null : JobSpecs.duration(status.getExpectedTime());
        boolean overdue = ran != null
                && expected != null
                && !job.hasEnded()
                && ran.compareTo(expected.multipliedBy(OVERRUN_FACTOR)) > 0
                && ran.compareTo(expected.plus(OVERRUN)) > 0;
        JobSubmission request = job.request();
        Why why = Why.of(job, pool, outlook, now);
        return new JobInfo(
                status.getPool(),
                job.id(),
                job.state(),
                job.array(),
                request == null ? null : JobSpecs.of(request),
                status.getAttempt(),
                status.getStartedAt() == null ? null : status.getMachine(),
                status.getSubmittedAt(),
                status.getStartedAt(),
                status.getEndedAt(),
                between(status.getSubmittedAt(), now),
                ran,
                expected,
                overdue,
                status.getExitStatus(),
                why == null ? null : why.words(),
                why == null ? null : why.reason(),
                job.state().isWaiting() ? outlook.start(job.id()) : null,
                job.hasEnded() ? null : outlook.end(job.id()),
                job.hasEnded() ? null : outlook.endOfArray(job.array()),
                usage(job.usage()),
                job.resumed(),
                alike,
                runs);
    }

    private static JobInfo.@Nullable Usage usage(@Nullable RunUsage used) {
        return used == null
                ? null
                : new JobInfo.Usage(used.getPeakMemory(), JobSpecs.duration(used.getCpuTime()), used.getOutOfMemory());
    }

    static Duration between(Instant from, Instant to) {
        return Duration.ofMillis(Math.max(0, to.toEpochMilli() - from.toEpochMilli()));
    }
}
