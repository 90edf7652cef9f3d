package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNull;

import dev.shunter.client.pools.EstimateTable;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.KindEstimate;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one list's {@link Outlook}, so that however many ask, a large pool takes no more than a tenth of a core. It is thread-safe. */
final class Outlooks {
    private static final Logger LOG = LoggerFactory.getLogger(Outlooks.class);
    private static final long KEPT_NANOS = Duration.ofSeconds(1).toNanos();
    /** With so few jobs, it is worked out afresh after every change. */
    private static final int FEW = 200;

    private final JobList list;
    private Outlook outlook = Outlook.UNKNOWN;
    private List<Long> version = List.of();
    private long madeAt;
    private long restNanos;
    private @Nullable List<KindEstimate> estimates;
    private long estimatesAt;

    Outlooks(JobList list) {
        this.list = list;
    }

    synchronized Outlook of(ListedPool pool) {
        long begunAt = System.nanoTime();
        List<Long> current = List.of(list.changes(), pool.report().received().timestamp());
        if (!version.isEmpty() && begunAt - madeAt < Math.max(restNanos, version.equals(current) ? KEPT_NANOS : 0)) {
            return outlook;
        }
        List<ListedJob> jobs = pool.report().isRelisting() ? List.of() : list.backlog(Outlook.MOST_JOBS);
        try {
            outlook = jobs.isEmpty()
                    ? Outlook.UNKNOWN
                    : Outlook.of(
                            pool.report(),
                            jobs,
                            list.lastOfArrays(),
                            estimates(pool, jobs),
                            pool.cluster().clock().instant());
        } catch (RuntimeException e) {
            // The pool may have a policy or jobs that only a later release knows, and its list must still be shown.
            LOG.debug("Cannot play the pool forward", e);
            outlook = Outlook.UNKNOWN;
        }
        version = current;
        madeAt = System.nanoTime();
        restNanos = pool.report().status().getUnfinished() <= FEW ? 0 : 9 * (madeAt - begunAt);
        return outlook;
    }

    private List<KindEstimate> estimates(ListedPool pool, List<ListedJob> jobs) {
        if (pool.report().status().getTotals().getSucceeded() == 0
                || jobs.stream().allMatch(job -> ExpectedTimes.areGiven(requireNonNull(job.request())))) {
            return List.of();
        }
        if (estimates == null || System.nanoTime() - estimatesAt > KEPT_NANOS) {
            estimates = EstimateTable.read(pool.cluster(), pool.report().status())
                    .of(pool.report().status());
            estimatesAt = System.nanoTime();
        }
        return estimates;
    }
}
