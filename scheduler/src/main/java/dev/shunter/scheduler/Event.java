package dev.shunter.scheduler;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Something that happened in a pool. A {@link Listener} gets each with its sequence number and time. */
public sealed interface Event {
    /** Receives a pool's events, numbered without gaps. It must not call the pool back. */
    @FunctionalInterface
    interface Listener {
        void on(long sequence, long time, Event event);
    }

    /** A pool's life, in order. */
    enum Phase {
        OPEN,
        CLOSING,
        CLOSED
    }

    /** What became of a machine. All but the first two take it out of the pool. */
    enum Membership {
        JOINED,
        DRAINING,
        LEFT,
        LOST,
        REPLACED,
        DISMISSED
    }

    /** Why a job is given a machine now. */
    enum Occasion {
        ARRIVED,
        MACHINE_JOINED,
        MACHINE_LEFT,
        RETRIED,
        MOVED
    }

    /** A job's stay on a machine. */
    record Run(String machine, String machineClass, String worker, long start, long expectedTime) {}

    /** The pool opened, began to close, or closed. Only a replay pool's opening lists machines. */
    record PoolChanged(Phase phase, PoolSettings settings, List<MachineGroup> machines) implements Event {}

    /** A live pool's machine came, began to drain, or went. */
    record MachineChanged(String machine, String machineClass, String worker, Membership change) implements Event {}

    /** No machine that is present can run the job, so it waits for one to join. */
    record Held(Job job, int attempt) implements Event {}

    /** The job joined a machine's queue. For a move, the runner-up is the machine that it came from. */
    record Assigned(
            Job job,
            int attempt,
            Occasion occasion,
            long earliestStart,
            Cost cost,
            @Nullable Cost runnerUp) implements Event {}

    /** The job is to run now. */
    record Started(Job job, int attempt, Run run) implements Event {}

    /** A running job was cancelled, and its worker is to end it. */
    record Stopped(Job job, int attempt, Run run) implements Event {}

    /** The attempt ended and another follows. Without a result, its machine went away. */
    record Requeued(Job job, int attempt, Run run, @Nullable Result result) implements Event {}

    /** The job's one final event. Without a run, it was cancelled while it waited. */
    record Completed(Job job, int attempt, @Nullable Run run, Result result) implements Event {}
}
