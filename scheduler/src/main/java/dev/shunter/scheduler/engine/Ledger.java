package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.Totals;

/** Holds a pool's clock, numbers its events and keeps its totals. */
public final class Ledger {
    private final Event.Listener listener;

    private long clock;
    private long sequence;
    private long accepted;
    private long requeued;
    private long machinesLost;
    private long succeeded;
    private long failed;
    private long timedOut;
    private long cancelled;
    private long rejected;
    private long firstRelease;
    private long lastCompletion;
    private double weight;
    private double weightedCompletionTime;
    private double weightedFlowTime;

    Ledger(PoolStore.Header header, Event.Listener listener) {
        this.listener = listener;
        clock = header.clock();
        sequence = header.sequence();
        Totals totals = header.totals();
        accepted = totals.accepted();
        succeeded = totals.succeeded();
        failed = totals.failed();
        timedOut = totals.timedOut();
        cancelled = totals.cancelled();
        requeued = totals.requeued();
        rejected = totals.rejected();
        machinesLost = totals.machinesLost();
        firstRelease = totals.firstRelease();
        lastCompletion = totals.lastCompletion();
        weight = totals.weight();
        weightedCompletionTime = totals.weightedCompletionTime();
        weightedFlowTime = totals.weightedFlowTime();
    }

    public long clock() {
        return clock;
    }

    /** The clock never goes back. */
    public void advanceTo(long time) {
        clock = Math.max(clock, time);
    }

    /** The number of the last event. */
    public long sequence() {
        return sequence;
    }

    void countRequeue() {
        requeued++;
    }

    void countLostMachine() {
        machinesLost++;
    }

    public void emit(Event event) {
        listener.on(++sequence, clock, event);
    }

    /** For an order to a worker. Readers that skip orders would take its number for a gap. */
    void emitUnnumbered(Event event) {
        listener.on(sequence, clock, event);
    }

    /** Returns the job's arrival number. */
    long accept(Job job) {
        if (accepted == 0) {
            firstRelease = job.release();
        }
        return accepted++;
    }

    /** Returns the rejection's sequence number. */
    public long reject() {
        rejected++;
        return ++sequence;
    }

    void complete(Job job, Result.Kind outcome) {
        lastCompletion = clock;
        switch (outcome) {
            case SUCCEEDED -> {
                succeeded++;
                double jobWeight = job.weight() / 1e6;
                weight += jobWeight;
                weightedCompletionTime += jobWeight * (clock / 1e6);
                weightedFlowTime += jobWeight * ((clock - job.release()) / 1e6);
            }
            case FAILED -> failed++;
            case TIMED_OUT -> timedOut++;
            case CANCELLED -> cancelled++;
        }
    }

    public Totals totals() {
        return new Totals(
                accepted,
                succeeded,
                failed,
                timedOut,
                cancelled,
                requeued,
                rejected,
                machinesLost,
                firstRelease,
                lastCompletion,
                weight,
                weightedCompletionTime,
                weightedFlowTime);
    }
}
