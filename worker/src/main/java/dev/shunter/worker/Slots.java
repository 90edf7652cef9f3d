package dev.shunter.worker;

import dev.shunter.kafka.ClusterException;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.GiveBack;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.RunDetails;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Text;
import dev.shunter.worker.launch.Order;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the orders that a worker gets under one id, one after another on each machine, and reports on them.
 *
 * <p>The router takes the report of a job's end to mean that the next has begun, unless that has been given back. So each such step and
 * its report are made under this object's lock.
 */
final class Slots {
    private static final Logger LOG = LoggerFactory.getLogger(Slots.class);

    private static final long LINGER = TimeUnit.MILLISECONDS.toNanos(150);

    private final String pool;
    private final String worker;
    private final Reports reports;
    private final RunContext context;
    private final WorkerHealth health;
    private final List<Run> runs;
    private final Map<String, SlotQueue> queues = new HashMap<>();
    /** By job, the orders that were handed ahead, and whose start events are yet to come. */
    private final Map<String, Order> handed = new HashMap<>();

    /** Reports that wait to be sent together, which costs the broker and the router little more than one. */
    private final List<RunEnding> unsent = new ArrayList<>();

    private long unsentSince;
    private boolean closed;
    private volatile @Nullable Throwable failure;

    /** @param before those of the worker's last id, whose runs may still be ending */
    Slots(String pool, String worker, Reports reports, RunContext context, WorkerHealth health, List<Run> before) {
        this.pool = pool;
        this.worker = worker;
        this.reports = reports;
        this.context = context;
        this.health = health;
        this.runs = new ArrayList<>(before);
    }

    /** Those that are under way. */
    synchronized List<Run> runs() {
        runs.removeIf(Run::isOver);
        return List.copyOf(runs);
    }

    /** For a start event, which is an order unless its job was handed ahead. A router that gives a worker up also writes one for those just given back. */
    synchronized void start(Order order) {
        Order earlier = handed.remove(order.start().getJob());
        if (earlier != null) {
            earlier.time().set(order.time().now());
        } else if (!queueOf(order).isBusy()) {
            run(order);
        }
    }

    synchronized void runNext(Order order) {
        handed.put(order.start().getJob(), order);
        SlotQueue queue = queueOf(order);
        if (!queue.isBusy()) {
            run(order);
            return;
        }
        queue.add(order);
        if (closed) {
            giveBack(queue);
        }
    }

    private void run(Order order) {
        Start start = order.start();
        if (closed) {
            // It crossed with the drain. Unanswered, it would wait for this worker's longest job.
            reports.send(new Finished(pool, worker, start.getJob(), start.getAttempt(), Outcome.CANCELLED, null, ""));
        } else {
            SlotQueue queue = queueOf(order);
            queue.begin();
            reports.begin(start);
            runs.add(new Run(order, context, ending -> report(ending, queue)));
        }
    }

    /** On a run's own thread. */
    private void report(RunEnding ending, SlotQueue queue) {
        Finished finished = ending.report();
        RunDetails details = ending.details();
        try {
            synchronized (this) {
                // The fault goes first, or the job would come straight back.
                health.ran(ending.fault());
                if (!queue.end(finished.getOutcome())) {
                    giveBack(queue);
                }
                boolean ample = queue.hasAmpleWork();
                Order next = queue.takeNext();
                if (next != null) {
                    run(next);
                }
                unsentSince = unsent.isEmpty() ? System.nanoTime() : unsentSince;
                unsent.add(ending);
                if (!ample || System.nanoTime() - unsentSince > LINGER) {
                    sendReports();
                }
            }
        } catch (ClusterException e) {
            // The next heartbeat finds the same failure, and ends the worker with it.
            LOG.debug("Cannot report", e);
        } catch (RuntimeException | Error e) {
            // As when no thread can be made for the next run, which the router would wait for for ever.
            failure = e;
        }
        String how = finished.getOutcome().name().toLowerCase(Locale.ROOT);
        if (ending.fault() != null) {
            how = "handed back";
        } else if (details != null && details.getStopReason() != null) {
            how = "stopped";
        }
        LOG.info("Job {} attempt {} {}", Text.printable(finished.getJob()), finished.getAttempt(), how);
    }

    private void sendReports() {
        List<RunEnding> endings = List.copyOf(unsent);
        unsent.clear();
        endings.forEach(reports::send);
    }

    /** Those of this machine's jobs that have not begun. */
    synchronized void giveBack(String machine) {
        Stream.ofNullable(queues.get(machine)).forEach(this::giveBack);
    }

    /** Sends the reports, and gives back the jobs, that have waited too long. */
    synchronized void sendWhatIsDue() {
        if (failure != null) {
            throw new IllegalStateException("cannot go on to the next job: " + failure, failure);
        }
        if (System.nanoTime() - unsentSince > LINGER) {
            sendReports();
        }
        queues.values().stream().filter(SlotQueue::isOverdue).forEach(this::giveBack);
    }

    private void giveBack(SlotQueue queue) {
        List<String> jobs =
                queue.takeAll().stream().map(order -> order.start().getJob()).toList();
        if (!jobs.isEmpty()) {
            jobs.forEach(handed::remove);
            sendReports();
            reports.send(new GiveBack(pool, worker, jobs));
        }
    }

    /** No further job begins. */
    synchronized void close() {
        closed = true;
        handed.values().forEach(order -> order.time().settle());
        try {
            sendReports();
            queues.values().forEach(this::giveBack);
        } catch (ClusterException e) {
            LOG.debug("Cannot give jobs back", e);
        }
    }

    private SlotQueue queueOf(Order order) {
        return queues.computeIfAbsent(order.start().getMachine(), unused -> new SlotQueue());
    }
}
