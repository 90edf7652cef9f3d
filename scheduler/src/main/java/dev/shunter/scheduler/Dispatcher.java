package dev.shunter.scheduler;

import org.jspecify.annotations.Nullable;

/** The part of a policy that says what a machine's running job costs a newcomer, and when waiting jobs start. */
interface Dispatcher {
    /** Fills in the quote's terms that follow from the job's expected time alone. */
    void priceJob(Quote quote, long now);

    /** The time that the machine's job is taken to have left. */
    long freeIn(Machine machine, long now);

    /** Whether that time has stopped shrinking, and is now the time since the job started. */
    default boolean isOverrunning(Machine machine, long now) {
        return false;
    }

    /** When {@link #wake} is next needed for this machine, or {@link Agenda#NEVER}. */
    long nextWake(Machine machine);

    /** Acts for a machine whose time has come. Returns the job that it starts now, taken off its queue, if any. */
    @Nullable
    Ticket wake(Machine machine, long now);

    /** Puts a job in its machine's queue. */
    default void enqueue(Ticket ticket, Machine machine, long now) {
        machine.queue.add(ticket);
    }

    default void dequeue(Ticket ticket, Machine machine) {
        machine.queue.remove(ticket);
    }

    /** A job that had started on the machine, really or nominally, will not run to its end there. */
    default void abandoned(Machine machine, long now) {}

    /** The machine has joined, or its job has really ended. */
    void freed(Machine machine, long now);
}
