package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.Event;
import org.jspecify.annotations.Nullable;

/** All that a {@link Dispatcher} can have the engine do. Each takes effect at the pool's clock. */
public interface Orders {
    /**
     * Records and announces where a job now waits.
     *
     * @param runnerUp the second choice, or for a move the place that it comes from
     */
    void assign(
            Ticket ticket,
            Machine machine,
            Event.Occasion occasion,
            long earliestStart,
            Cost cost,
            @Nullable Cost runnerUp);

    /** The job's turn has come in the policy's plan, though its machine may still be busy. */
    void markDue(Ticket ticket, long plannedStart);

    /** Starts a job that the policy has taken out of its queue, on an idle machine. */
    void start(Ticket ticket, Machine machine);

    /** The machine's outlook has changed, and must be saved. */
    void changed(Machine machine);
}
