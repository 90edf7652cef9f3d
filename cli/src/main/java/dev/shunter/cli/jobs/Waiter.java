package dev.shunter.cli.jobs;

import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.RouterWatch;
import dev.shunter.cli.output.Progress;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import dev.shunter.client.jobs.JobStates;
import dev.shunter.client.jobs.JobWatch;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.text.EventLines;
import dev.shunter.schemas.ArrayProgress;
import dev.shunter.schemas.JobStatus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Waits for jobs and arrays to end, and says how they did. */
final class Waiter {
    private static final int FAILURES_SHOWN = 20;

    private final Cluster cluster;
    private final String pool;
    private final long acceptedAt;
    private final List<String> ids;
    private final List<JobStatus> failures = new ArrayList<>();

    /** The sequence number is that of the event which has just accepted one of the jobs, or 0. */
    Waiter(Cluster cluster, String pool, List<String> ids, long acceptedAt) {
        this.cluster = cluster;
        this.acceptedAt = acceptedAt;
        this.pool = pool;
        this.ids = ids.stream().distinct().toList();
    }

    /** Returns the exit status. */
    int run(@Nullable Duration timeout) {
        long startedAt = System.nanoTime();
        BooleanSupplier overdue = () -> timeout != null
                && Duration.ofNanos(System.nanoTime() - startedAt).compareTo(timeout) >= 0;
        try (JobWatch watch = open()) {
            follow(watch, overdue);
            return report(watch) ? 0 : ExitStatus.FAILED;
        }
    }

    /** A transaction shows on one topic a moment before the next, so the list may not have what was just accepted. */
    private JobWatch open() {
        long deadline = System.nanoTime() + Cluster.PATIENCE.toNanos();
        while (true) {
            boolean lastTry = acceptedAt == 0 || System.nanoTime() - deadline > 0;
            try {
                JobWatch watch = new JobWatch(ListedPool.named(cluster, pool), ids);
                if (lastTry || ids.stream().anyMatch(id -> watch.latest(id).getSequence() >= acceptedAt)) {
                    return watch;
                }
                watch.close();
            } catch (JobWatch.Unknown | ClusterException e) {
                if (lastTry) {
                    throw e;
                }
            }
        }
    }

    private void follow(JobWatch watch, BooleanSupplier overdue) {
        RouterWatch routers = new RouterWatch(cluster);
        AtomicLong changedAt = new AtomicLong(System.nanoTime());
        try (Progress progress = new Progress("Waiting", (int) total(watch, JobStates::size))) {
            // An array that lacks jobs may still be on its way, or its submitter may have been cut off.
            while (!overdue.getAsBoolean()
                    && (total(watch, JobStates::ended) < total(watch, ArrayProgress::getAccepted)
                            || (total(watch, JobStates::ended) < total(watch, JobStates::size)
                                    && System.nanoTime() - changedAt.get() < Cluster.PATIENCE.toNanos()))) {
                progress.show((int) total(watch, JobStates::ended));
                watch.poll(Duration.ofMillis(100), job -> {
                    changedAt.set(System.nanoTime());
                    if (job.getEndedAt() != null
                            && !job.getState().equals("succeeded")
                            && failures.size() < FAILURES_SHOWN) {
                        failures.add(job);
                    }
                });
                routers.noteIfGone();
            }
        }
    }

    private boolean report(JobWatch watch) {
        failures.stream().filter(job -> !ids.contains(job.getJob())).forEach(job -> Terminal.note(describe(job)));
        for (String id : ids) {
            Terminal.note(watch.isArray(id) ? EventLines.describe(watch.progress(id)) : describe(watch.latest(id)));
        }
        if (total(watch, JobStates::ended) < total(watch, ArrayProgress::getAccepted)) {
            Terminal.error("the time is up; the jobs go on");
        }
        return total(watch, ArrayProgress::getSucceeded) == total(watch, JobStates::size);
    }

    private long total(JobWatch watch, ToLongFunction<ArrayProgress> count) {
        return ids.stream().map(watch::progress).mapToLong(count).sum();
    }

    private static String describe(JobStatus job) {
        return "job " + job.getJob()
                + (job.getEndedAt() == null ? " is " : job.getState().equals("cancelled") ? " was " : " ")
                + job.getState().replace('_', ' ')
                + (job.getState().equals("failed") && job.getExitStatus() != null
                        ? " with exit status " + job.getExitStatus()
                        : "")
                + (job.getReason() == null ? "" : ": " + job.getReason());
    }
}
