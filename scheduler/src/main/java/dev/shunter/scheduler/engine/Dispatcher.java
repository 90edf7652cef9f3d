package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.OwnerView;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.QueueView;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.learning.Forecast;
import dev.shunter.scheduler.queues.Agenda;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A policy: it keeps the waiting jobs, and says which starts where and when. It may keep a queue for each machine, for
 * each class, or for neither. It learns of the pool through these calls, and changes it only by {@link Orders}.
 *
 * <p>Whatever it holds must follow from its jobs, its machines' {@link Outlook}s and its {@link Note}s, so that a
 * restored pool goes on as the old one would have.
 */
public interface Dispatcher {
    /** Where a policy keeps one waiting job. */
    interface Place {
        /** The job was cancelled, or is to be admitted afresh. */
        void leave(long now);

        /** The name of the machine or the class whose queue it is. */
        String name();

        String machineClass();
    }

    /** What a policy keeps for one machine that takes jobs. */
    interface Post {
        /**
         * The machine has joined a live pool, or its job has really ended.
         *
         * @param cutShort whether that job failed or was stopped
         */
        void freed(boolean cutShort, long now);

        /** Its job has been told to stop, to go on later. */
        default void stopping(long now) {}

        /** It has just been freed, and has begun a job that was {@linkplain Orders#handAhead handed ahead}. The policy is to start that on it. */
        default void begin(Ticket ticket, long now) {
            throw new UnsupportedOperationException("this policy hands no job ahead");
        }

        /** It has given back such a job. */
        default void gaveBack() {}

        /** The machine takes no more jobs. Gives up the waiting jobs that must now be admitted afresh. */
        List<Ticket> drain(long now);

        Outlook outlook();
    }

    /**
     * What a policy has in mind for a machine. {@link PoolStore.MachineEntry} explains the times.
     *
     * @param waiting the jobs that wait for this very machine
     */
    record Outlook(long freeAt, long wakeAt, int waiting) {
        static final Outlook NONE = new Outlook(0, Agenda.NEVER, 0);
    }

    /** What the job would cost where it would go. Some machine can run it. Changes nothing. */
    Cost quote(Ticket ticket, long now);

    /** Takes a job that some machine can run, and {@linkplain Orders#assign says} where it waits. It must not start on a worker that it {@linkplain Ticket#avoids avoids}. */
    Place admit(Ticket ticket, Event.Occasion occasion, long now);

    /** Takes back a job that was waiting when the pool was saved, or returns null if its queue has gone. Notes and machines come first. */
    @Nullable
    Place restore(Ticket ticket, long now);

    default void restore(Note note) {}

    /** Whether it can hold jobs whose times are not fixed. If not, a job's estimates are fixed as it is admitted. */
    default boolean followsForecasts() {
        return false;
    }

    /** Whether it can hold one more job that {@linkplain Ticket#avoids avoids} a worker. If not, that job may go anywhere. */
    default boolean hasRoomToAvoid() {
        return true;
    }

    default void revised(Forecast forecast, long now) {}

    /** A job that it started by age has ended on this class. */
    default void turnEnded(Ticket ticket, String machineClass, long now) {}

    /** A job has given resources back to this machine's worker, whose other machines may take jobs though this one does not. */
    default void resourcesFreed(Machine machine, long now) {}

    /** A machine that takes no jobs holds part of this run, or with a negative sign no longer does. */
    default void countApart(Ticket running, Machine machine, int sign, long now) {}

    /** A worker's pause has been planned, moved or called off. */
    default void pausesChanged(long now) {}

    default Note.Shares shares() {
        return Note.Shares.NONE;
    }

    /** Throws {@link Refusal} unless the policy can share a pool. */
    default void share(Note.Shares shares, long now) {
        throw new Refusal(Refusal.Reason.INVALID, "only a pool under the policy auto can be shared fairly");
    }

    /** See {@link OwnerView#behindIn}. */
    default List<String> behindIn(String owner) {
        return List.of();
    }

    default List<QueueView> queues() {
        return List.of();
    }

    /** The jobs that wait for this class, and for no machine in particular. */
    default int waitingFor(String machineClass) {
        return 0;
    }

    /** A machine that takes jobs: a new one, one that is put back, or one that was saved with this outlook. */
    Post add(Machine machine, Outlook outlook);

    /** When {@link #step} is next due, or {@link Agenda#NEVER}. */
    long nextStep();

    /** The latest time for that step in a live pool, if no input comes first. */
    default long nextWake() {
        return nextStep();
    }

    /** Does the one thing that is due first. It may start a job. */
    void step(long now);
}
