package dev.shunter.scheduler.greedy;

import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.Split;

/**
 * What a job costs on a machine with a queue of its own. {@link GreedyRule} explains the steps. Another rule may choose
 * other {@link Terms}, but must add them up in the same way, since the {@link Auction}'s bounds rest on that.
 */
public interface Rule {
    /** The part of the cost that all machines of a class share. */
    Terms terms(long weight, long time, long now);

    Split split(Lane machine, Terms job);

    /**
     * In millionths of a weight times microseconds.
     *
     * @param left what the machine's job has left, or 0 if the terms allow for the worst case
     */
    double cost(Terms job, long left, Split waiting);

    Auction cheapest(Ticket job, Lanes machines, long now);

    /** The time that the machine's job is taken to have left. */
    long freeIn(Lane machine, long now);

    /** Whether that time has stopped shrinking, and is now the time since the job started. */
    default boolean isOverrunning(Lane machine, long now) {
        return false;
    }

    default Quote quote(Lane machine, Terms job, Split waiting, long now) {
        long freeIn = freeIn(machine, now);
        return new Quote(machine, job, freeIn, waiting, cost(job, job.countsRemaining() ? freeIn : 0, waiting));
    }
}
