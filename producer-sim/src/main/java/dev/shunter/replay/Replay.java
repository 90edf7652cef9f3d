package dev.shunter.replay;

import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.EventFeed;
import dev.shunter.kafka.From;
import dev.shunter.kafka.Publisher;
import dev.shunter.kafka.Received;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.simulation.Schedule;
import dev.shunter.scheduler.simulation.ScheduleRecorder;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.schemas.Assignment;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolChange;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Requeue;
import dev.shunter.schemas.StopDetails;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** One replay: a producer thread publishes the workload while the caller's thread reads the events back. */
public final class Replay {
    /**
     * What a replay tells its caller, on the caller's thread.
     *
     * @param progress gets the number of jobs that have completed
     * @param quiet runs when nothing has come for a moment. It may see to it that a router runs, or throw
     */
    public record Observer(IntConsumer progress, Runnable quiet) {}

    private static final Duration POLL = Duration.ofMillis(100);
    private static final long QUIET_NANOS = 1_000_000_000;

    private final String pool;
    private final Workload workload;
    private final ScheduleRecorder recorder;
    private volatile boolean allCompleted;
    private boolean opened;
    private boolean closed;
    private long heardAt = System.nanoTime();

    private Replay(String pool, Workload workload) {
        this.pool = pool;
        this.workload = workload;
        this.recorder = new ScheduleRecorder(workload);
    }

    /** Returns the schedule that the events show. The pool is closed even if this is interrupted. */
    public static Schedule run(
            Cluster cluster, String pool, Workload workload, PoolSettings settings, double speed, Observer observer)
            throws InterruptedException {
        Replay replay = new Replay(pool, workload);
        try (EventFeed feed = new EventFeed(cluster, pool, From.NOW);
                Publisher publisher = new Publisher(cluster)) {
            TraceProducer producer = new TraceProducer(publisher, pool, workload, settings, speed);
            producer.open();
            // No job is sent before the pool is known to be this replay's, and the pace starts with a ready router.
            replay.readUntil(() -> replay.opened, feed, publisher::check, observer);
            replay.play(producer, feed, publisher, observer);
        }
        return replay.recorder.finish();
    }

    private void play(TraceProducer producer, EventFeed feed, Publisher publisher, Observer observer)
            throws InterruptedException {
        AtomicReference<@Nullable RuntimeException> failure = new AtomicReference<>();
        AtomicBoolean closeSent = new AtomicBoolean();
        Thread thread = new Thread(
                () -> {
                    try {
                        producer.play(() -> allCompleted);
                        producer.close();
                        closeSent.set(true);
                    } catch (InterruptedException e) {
                        Thread.currentThread().interrupt();
                    } catch (RuntimeException e) {
                        failure.set(e);
                    }
                },
                "trace-producer");
        thread.start();
        try {
            readUntil(
                    () -> closed,
                    feed,
                    () -> {
                        publisher.check();
                        RuntimeException error = failure.get();
                        if (error != null) {
                            throw error;
                        }
                    },
                    observer);
        } finally {
            // An interrupt has done its work by now, and would only stop the clean-up.
            Thread.interrupted();
            thread.interrupt();
            thread.join();
            if (!closeSent.get() && !closed) {
                producer.close();
            }
        }
    }

    private void readUntil(BooleanSupplier done, EventFeed feed, Runnable checkProducer, Observer observer) {
        while (!done.getAsBoolean()) {
            feed.poll(POLL, this::record);
            checkProducer.run();
            observer.progress.accept(recorder.progress());
            allCompleted = recorder.progress() == workload.size();
            if (System.nanoTime() - heardAt > QUIET_NANOS) {
                observer.quiet.run();
                heardAt = System.nanoTime();
            }
        }
    }

    private void record(Received received) {
        heardAt = System.nanoTime();
        SpecificRecordBase event = received.record();
        if (event instanceof Rejection rejection) {
            String what = rejection.getJob() == null ? "pool '" + pool + "'" : "job '" + rejection.getJob() + "'";
            throw new ClusterException("the router rejected " + what + ": " + rejection.getMessage());
        }
        if (event instanceof PoolChange change) {
            closed = opened && change.getPhase() == Phase.CLOSED;
            opened |= change.getPhase() == Phase.OPEN;
        } else if (opened
                && event instanceof Assignment assignment
                && assignment.getReason().equals("arrived")) {
            recorder.arrived(assignment.getJob(), assignment.getCost().getTotal());
        } else if (opened && event instanceof Requeue run) {
            StopDetails stop = requireNonNull(received.stop());
            recorder.stopped(
                    run.getJob(),
                    received.machines(),
                    run.getStart(),
                    run.getTime(),
                    new StopCause(
                            StopCause.Reason.valueOf(stop.getReason().toUpperCase(Locale.ROOT)), stop.getSubject()));
        } else if (opened && event instanceof Completion completion) {
            recorder.completed(completion.getJob(), received.machines(), completion.getStart(), completion.getTime());
        }
    }
}
