package dev.shunter.scheduler;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Something that happened in a pool. A {@link Listener} gets each with its sequence number and time. */
public sealed interface Event {
    /** Receives a pool's events, numbered without gaps. A {@link LimitChanged}, {@link Signalled}, {@link Handed} or {@link Recalled} comes with the number of the one before. It must not call the pool back. */
    @FunctionalInterface
    interface Listener {
        void on(long sequence, long time, Event event);
    }

    /** An event that is about one job. */
    sealed interface OfJob extends Event {
        Job job();
    }

    /** A pool's life, in order. */
    enum Phase {
        OPEN,
        CLOSING,
        CLOSED
    }

    /** What became of a machine. {@code LEFT}, {@code LOST}, {@code REPLACED} and {@code DISMISSED} take it out of the pool. */
    enum Membership {
        JOINED,
        DRAINING,
        LEFT,
        LOST,
        REPLACED,
        DISMISSED,
        /** It gets no jobs for now. */
        SET_ASIDE,
        RESUMED
    }

    /** Why a job is given a machine now. */
    enum Occasion {
        ARRIVED,
        MACHINE_JOINED,
        MACHINE_LEFT,
        RETRIED,
        MOVED,
        /** What it came after has ended, its time to begin has come, or its throttle has room. */
        UNBLOCKED,
        REWEIGHTED,
        UPDATED,
        /** Its run was stopped, and it is to go on. */
        STOPPED,
        /** It had been handed ahead, and its worker has given it back unstarted. */
        RETURNED
    }

    /**
     * A job's stay on its machines.
     *
     * @param machine the first of them
     * @param gpus those that it holds, by their places among its worker's, from 0
     */
    record Run(
            String machine,
            String machineClass,
            String worker,
            long start,
            long expectedTime,
            List<String> machines,
            List<Integer> gpus) {}

    /** The pool opened, began to close, or closed. Only a replay pool's opening lists machines. */
    record PoolChanged(Phase phase, PoolSettings settings, List<MachineGroup> machines) implements Event {}

    /**
     * A live pool's machine came, went, or changed whether it takes jobs.
     *
     * @param reason why it was set aside
     */
    record MachineChanged(
            String machine,
            String machineClass,
            String worker,
            Membership change,
            @Nullable String reason) implements Event {}

    /**
     * No machine that is present can run the job, so it waits for one to join, or else it waits for other jobs or for one of its conditions.
     *
     * @param widest the most slots that a present worker of its classes has, or 0
     * @param awaits the jobs and arrays that must end first
     * @param failure if one of those has not succeeded, so that the job is cancelled at once
     * @param most of each resource that it needs, the most that such a worker has
     */
    record Held(
            Job job,
            int attempt,
            int widest,
            List<String> awaits,
            @Nullable String failure,
            @Nullable HoldReason reason,
            Resources most)
            implements OfJob {}

    /** The job joined the queue of a machine or, under {@code auto}, of a class. For a move, the runner-up is where it came from. */
    record Assigned(
            Job job,
            int attempt,
            Occasion occasion,
            long earliestStart,
            Cost cost,
            @Nullable Cost runnerUp,
            Basis basis)
            implements OfJob {}

    /**
     * The job is to run now.
     *
     * @param basis of its expected time, if that has been worked out afresh since its assignment
     * @param resumed how many earlier runs have left it their work
     */
    record Started(Job job, int attempt, Run run, @Nullable Basis basis, int resumed) implements OfJob {}

    /** A running job's worker is to end it. With a cause it is to go on later, and without one it was cancelled. */
    record Stopped(Job job, int attempt, Run run, @Nullable StopCause cause) implements OfJob {}

    /** A running job has another time limit, which its worker is to keep to. */
    record LimitChanged(Job job, int attempt, Run run) implements OfJob {}

    /** A running job's worker is to send it a signal, of which the pool knows no more than this text. */
    record Signalled(Job job, int attempt, Run run, String signal) implements OfJob {}

    /** A worker is to make this start once the machine's earlier jobs have ended. The {@link Started} follows its report on the last of those. */
    record Handed(Started start) implements Event {}

    /** A worker is to give back those of this machine's jobs that have not begun. */
    record Recalled(String machine, String worker) implements Event {}

    /** The attempt ended and another follows. Without a result, its machine went away. With a cause, it was stopped. */
    record Requeued(
            Job job,
            int attempt,
            Run run,
            @Nullable Result result,
            Setbacks setbacks,
            @Nullable StopCause cause) implements OfJob {}

    /**
     * The job's one final event. Without a run, it was cancelled while it waited.
     *
     * @param tally of its array, with this end counted
     * @param resumed see {@link Started}
     * @param ending null unless the pool itself ended the job
     */
    record Completed(
            Job job,
            int attempt,
            @Nullable Run run,
            Result result,
            Note.@Nullable Tally tally,
            int resumed,
            @Nullable Ending ending)
            implements OfJob {}
}
