package dev.shunter.replay;

import dev.shunter.kafka.Publisher;
import dev.shunter.records.JobRecords;
import dev.shunter.records.PoolRecords;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.schemas.ClosePool;
import dev.shunter.schemas.Tick;
import java.util.function.BooleanSupplier;

/** Publishes a workload to a replay pool, paced by the wall clock. The pace decides when events appear, never which. */
final class TraceProducer {
    private static final long TICK_MILLIS = 50;

    private final Publisher publisher;
    private final String pool;
    private final Workload workload;
    private final PoolSettings settings;
    private final double speed;
    private long startedAt;

    /** The speed is in trace seconds for each real one, and may be infinite. */
    TraceProducer(Publisher publisher, String pool, Workload workload, PoolSettings settings, double speed) {
        this.settings = settings;
        this.publisher = publisher;
        this.pool = pool;
        this.workload = workload;
        this.speed = speed;
    }

    void open() {
        publisher.send(PoolRecords.open(
                pool,
                settings,
                workload.machines(),
                workload.canBeStoppedBy(settings.policy()) ? workload.stopCost() : null));
    }

    /** Sends every job at its time, and ticks on until the caller has seen them all complete. */
    void play(BooleanSupplier allCompleted) throws InterruptedException {
        startedAt = System.nanoTime();
        for (int i = 0; i < workload.size(); i++) {
            tickUntil(workload.release(i), () -> false);
            publisher.send(JobRecords.toReplay(pool, workload.job(i, settings.policy())));
        }
        tickUntil(Limits.RELEASE, allCompleted);
    }

    void close() {
        publisher.send(new ClosePool(pool));
    }

    private void tickUntil(long time, BooleanSupplier stop) throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        for (long now = now(); now < time && !stop.getAsBoolean(); now = now()) {
            double millisLeft = (time - now) / speed / 1000;
            if (millisLeft > TICK_MILLIS / 5.0) {
                publisher.send(new Tick(pool, now));
            }
            Thread.sleep((long) Math.ceil(Math.min(TICK_MILLIS, millisLeft)));
        }
    }

    /** The trace's time. It starts at the first release, which may be years after zero. */
    private long now() {
        return Double.isInfinite(speed)
                ? Long.MAX_VALUE
                : workload.release(0)
                        + (long) Math.min(speed * (System.nanoTime() - startedAt) / 1000, (double) Limits.RELEASE);
    }
}
