package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.learning.NoteSink;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that a {@link Dispatcher} can ask of the engine. An order takes effect at the pool's clock. */
public interface Orders extends NoteSink {
    /**
     * Records and announces where a job now waits.
     *
     * @param queue the number of a machine, or of one that stands for a class. It is void once that has left the policy
     * @param runnerUp the second choice, or for a move the place that it comes from
     */
    void assign(
            Ticket ticket,
            int queue,
            String machineClass,
            Event.Occasion occasion,
            long earliestStart,
            Cost cost,
            @Nullable Cost runnerUp);

    /** Before a job with resources is assigned or started, settles its {@linkplain Ticket#width width} there. */
    void setWidth(Ticket ticket, double width);

    /** The job's turn has come in the policy's plan, though its machine may still be busy. */
    void markDue(Ticket ticket, long plannedStart);

    /**
     * Starts a job that the policy has taken out of its queue, on as many idle machines of one worker as it has slots.
     *
     * @param byAge whether the policy is to be {@linkplain Dispatcher#turnEnded told} of its end
     */
    void start(Ticket ticket, List<Machine> machines, boolean byAge);

    /** Has a job that the policy has taken out of its queue follow those that this busy machine has. The policy is {@linkplain Dispatcher.Post#begin told} when its turn comes. */
    void handAhead(Ticket ticket, Machine machine, boolean byAge);

    /** False while jobs are being recalled. */
    boolean mayHandAhead();

    /** The job is still running, well past its estimate. */
    void overran(Ticket running);

    /** Has a job that {@linkplain Ticket#mayYield may yield} stopped. Its machines are {@linkplain Dispatcher.Post#stopping told} at once. */
    void stop(Ticket running, StopCause cause);

    /** The time that a job loses by a stop, and for which it is expected to hold its machines. */
    long stopCost();

    /** Records where runs are being stopped for a waiting job, or with null that none are. */
    void promise(Ticket waiting, @Nullable String worker);

    /** The most machines that take jobs which one worker has in this class, or 0. */
    int widest(String machineClass);

    /** Whether this class has a worker that is wide enough for the job, and that it does not {@linkplain Ticket#avoids avoid}. */
    boolean hasWorkerFor(Ticket ticket, String machineClass);

    /** Whether the job, if it started on this machine now, should end before any pause that is planned for its worker. */
    boolean endsBeforePause(Ticket ticket, Machine machine);

    /** When the first planned pause begins, or {@link Agenda#NEVER}. */
    long nextPause();

    /** The machine's outlook has changed, and must be saved. */
    void changed(Machine machine);
}
