package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.queues.Agenda;
import java.util.List;

/**
 * A policy: it keeps the waiting jobs, and says which starts where and when. It may keep a queue for each machine, for
 * each class, or for neither. It learns of the pool through these calls, and changes it only by {@link Orders}.
 *
 * <p>It stores nothing itself. Whatever it holds must follow from its jobs and its machines' {@link Outlook}s, so that a
 * restored pool goes on as the old one would have.
 */
public interface Dispatcher {
    /** Where a policy keeps one waiting job. */
    interface Place {
        /** The job was cancelled. */
        void leave(long now);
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
    Cost quote(Job job, long now);

    /** Takes a job that some machine can run, and {@linkplain Orders#assign says} where it waits. */
    Place admit(Ticket ticket, Event.Occasion occasion, long now);

    /** Takes back a job that was waiting when the pool was saved. The machines have been added by then. */
    Place restore(Ticket ticket, long now);

    /** A machine that takes jobs: a new one, or one that was saved with this outlook. */
    void add(Machine machine, Outlook outlook);

    /**
     * The machine has joined a live pool, or its job has really ended.
     *
     * @param cutShort whether that job failed or was stopped
     */
    void freed(Machine machine, boolean cutShort, long now);

    /** The machine takes no more jobs. Gives up the waiting jobs that must now be admitted afresh. */
    List<Ticket> drain(Machine machine, long now);

    /** Only for a machine that takes jobs. */
    Outlook outlook(Machine machine);

    /** When {@link #step} is next due, or {@link Agenda#NEVER}. */
    long nextStep();

    /** Does the one thing that is due first. It may start a job. */
    void step(long now);
}
