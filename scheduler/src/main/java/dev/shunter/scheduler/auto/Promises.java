package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.engine.Orders;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One class's waiting jobs for which runs are being stopped. Nothing else starts on such a job's worker until it has. */
final class Promises {
    private static final int MOST = 64;

    private final ClassWorkers workers;
    private final Orders orders;
    private final NavigableMap<Long, QueuedJob> jobs = new TreeMap<>();

    /** What each owner will hold more or less, once the stops are over. */
    private final Map<String, Long> changes = new HashMap<>();

    Promises(ClassWorkers workers, Orders orders) {
        this.workers = workers;
        this.orders = orders;
    }

    boolean isEmpty() {
        return jobs.isEmpty();
    }

    int size() {
        return jobs.size();
    }

    boolean isFull() {
        return jobs.size() >= MOST;
    }

    void make(QueuedJob job, WorkerState worker) {
        restore(job, worker);
        orders.promise(job.ticket, worker.name);
    }

    void restore(QueuedJob job, WorkerState worker) {
        job.promised = worker;
        worker.promised.add(job);
        jobs.put(job.order(), job);
        count(job.owner(), Math.round(job.width));
        workers.changed(worker);
    }

    void drop(QueuedJob job) {
        WorkerState worker = job.promised;
        if (worker != null) {
            job.promised = null;
            worker.promised.remove(job);
            jobs.remove(job.order());
            count(job.owner(), -Math.round(job.width));
            workers.changed(worker);
            orders.promise(job.ticket, null);
        }
    }

    /** A job that has its room. It drops the promises that have come to nothing. */
    JobSearch.@Nullable Choice due(Predicate<QueuedJob> mayStart) {
        for (QueuedJob job : List.copyOf(jobs.values())) {
            WorkerState worker = requireNonNull(job.promised);
            if (worker.hasRoom(job.ticket.needs()) && worker.suits(job.ticket) && mayStart.test(job)) {
                return new JobSearch.Choice(job, worker, false);
            } else if (worker.stopping == 0) {
                drop(job);
            }
        }
        return null;
    }

    /** Counts the width of a job that is to start, or negated, of one that is being stopped. */
    void count(String owner, long width) {
        changes.merge(owner, width, (old, more) -> old + more == 0 ? null : old + more);
    }

    long changeFor(String owner) {
        return changes.getOrDefault(owner, 0L);
    }
}
