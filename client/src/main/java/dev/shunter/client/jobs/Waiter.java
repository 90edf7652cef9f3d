package dev.shunter.client.jobs;

import dev.shunter.api.Listener;
import dev.shunter.api.WaitResult;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.api.jobs.JobState;
import dev.shunter.client.callers.Conversations;
import dev.shunter.client.events.RouterWatch;
import dev.shunter.kafka.Cluster;
import dev.shunter.records.ListedJob;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.JobStatus;
import dev.shunter.text.Figures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Waits for jobs and arrays to end, and says how they did. */
public final class Waiter {
    private static final int FAILURES_KEPT = 20;

    private final JobWatch watch;
    private final List<String> ids;
    private final List<ListedJob> failures = new ArrayList<>();
    private long changedAt = System.nanoTime();

    private Waiter(JobWatch watch, List<String> ids) {
        this.watch = watch;
        this.ids = ids;
    }

    public static WaitResult await(
            Conversations conversations, String pool, List<String> ids, @Nullable Duration timeout, Listener listener) {
        long startedAt = System.nanoTime();
        ids.forEach(Limits::checkId);
        Cluster cluster = conversations.cluster();
        conversations.awaitCommits(pool);
        try (JobWatch watch = new JobWatch(ListedPool.named(conversations.database(), pool), ids)) {
            Waiter waiter = new Waiter(watch, ids.stream().distinct().toList());
            RouterWatch routers = new RouterWatch(cluster, listener);
            while (!waiter.isOver()
                    && !listener.hasEnough()
                    && (timeout == null
                            || Duration.ofNanos(System.nanoTime() - startedAt).compareTo(timeout) < 0)) {
                listener.progress(
                        Listener.Stage.WAITING, waiter.total(JobCounts::ended), waiter.total(JobCounts::size));
                watch.poll(Duration.ofMillis(100), waiter::note);
                routers.noteIfGone();
            }
            return waiter.result();
        }
    }

    /** An array that lacks jobs may still be on its way, or its submitter may have been cut off. */
    private boolean isOver() {
        long ended = total(JobCounts::ended);
        return ended >= total(JobCounts::accepted)
                && (ended >= total(JobCounts::size) || System.nanoTime() - changedAt >= Cluster.PATIENCE.toNanos());
    }

    private void note(ListedJob job) {
        changedAt = System.nanoTime();
        if (job.hasEnded()
                && job.state() != JobState.SUCCEEDED
                && !ids.contains(job.id())
                && failures.size() < FAILURES_KEPT) {
            failures.add(job);
        }
    }

    private WaitResult result() {
        Stream<ListedJob> singles =
                ids.stream().filter(id -> !watch.isArray(id)).map(watch::latest);
        return new WaitResult(
                total(JobCounts::size),
                total(JobCounts::succeeded),
                total(JobCounts::ended) < total(JobCounts::accepted),
                ids.stream().filter(watch::isArray).map(watch::counts).toList(),
                Stream.concat(failures.stream(), singles).map(Waiter::outcome).toList());
    }

    private long total(ToLongFunction<JobCounts> count) {
        return ids.stream().map(watch::counts).mapToLong(count).sum();
    }

    private static WaitResult.Outcome outcome(ListedJob job) {
        JobStatus status = job.status();
        String endedVerb = job.state() == JobState.CANCELLED ? " was " : " ";
        String description = "job " + job.id() + (!job.hasEnded() ? " is " : endedVerb) + Figures.word(job.state())
                + (job.state() == JobState.FAILED && status.getExitStatus() != null
                        ? " with exit status " + status.getExitStatus()
                        : "")
                + (status.getReason() == null ? "" : ": " + status.getReason());
        return new WaitResult.Outcome(status.getPool(), job.id(), job.state(), status.getExitStatus(), description, "");
    }
}
