package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNull;

import dev.shunter.client.pools.EstimateTable;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.KindEstimate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the pools' {@link Outlook}s, so that however many ask, a large pool takes no more than a tenth of a core. It is thread-safe. */
public final class Outlooks {
    private static final Logger LOG = LoggerFactory.getLogger(Outlooks.class);
    private static final long KEPT_NANOS = Duration.ofSeconds(1).toNanos();
    private static final int POOLS = 16;

    /** With so few jobs, it is worked out afresh after every change. */
    private static final int FEW = 200;

    /** The one that was asked for last comes last. */
    private final Map<String, Kept> pools = new LinkedHashMap<>(POOLS, 0.75f, true);

    /** The pool must have caught up. */
    public Outlook of(ListedPool pool) {
        return keptFor(pool.name()).of(pool);
    }

    private synchronized Kept keptFor(String pool) {
        Kept kept = pools.computeIfAbsent(pool, unused -> new Kept());
        if (pools.size() > POOLS) {
            pools.remove(pools.keySet().iterator().next());
        }
        return kept;
    }

    private static final class Kept {
        private Outlook outlook = Outlook.UNKNOWN;
        private List<Long> version = List.of();
        private long madeAt;
        private long restNanos;
        private @Nullable List<KindEstimate> estimates;
        private long estimatesAt;

        synchronized Outlook of(ListedPool pool) {
            long begunAt = System.nanoTime();
            List<Long> current = List.of(
                    pool.database().read(tables -> tables.backlog().version(pool.partition())),
                    pool.report().received().timestamp());
            if (!version.isEmpty()
                    && begunAt - madeAt < Math.max(restNanos, version.equals(current) ? KEPT_NANOS : 0)) {
                return outlook;
            }
            outlook = pool.report().isRelisting() ? Outlook.UNKNOWN : play(pool);
            version = current;
            madeAt = System.nanoTime();
            restNanos = pool.report().status().getUnfinished() <= FEW ? 0 : 9 * (madeAt - begunAt);
            return outlook;
        }

        private Outlook play(ListedPool pool) {
            List<ListedJob> arrays = new ArrayList<>();
            List<ListedJob> jobs = pool.database().read(tables -> {
                arrays.addAll(tables.backlog().arrays(pool.name(), Outlook.MOST_JOBS));
                return tables.backlog().jobs(pool.name(), pool.listedFrom(), Outlook.MOST_JOBS);
            });
            try {
                return jobs.isEmpty()
                        ? Outlook.UNKNOWN
                        : Outlook.of(
                                pool.report(),
                                jobs,
                                arrays,
                                estimates(pool, jobs),
                                pool.cluster().clock().instant());
            } catch (RuntimeException e) {
                // The pool may have a policy or jobs that only a later release knows, and its list must still be shown.
                LOG.debug("Cannot play the pool forward", e);
                return Outlook.UNKNOWN;
            }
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
}
