package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.engine.Ticket;
import java.util.Comparator;
import java.util.Iterator;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds a class's short jobs to hand to machines that run short jobs. Each is the one that the machine would take if it were free now, so
 * only a job that arrives later can lose by it.
 */
final class HandAhead {
    /** A job is short if it is expected to take less. */
    private static final long SHORT = 1_000_000;
    /** A machine is handed work for this long, so that its worker can send many reports at once. */
    private static final long LEAD = 500_000;
    /** What any job takes besides its own time. */
    private static final long OVERHEAD = 2000;
    /** If it is lost, the events of all these must fit in one transaction. */
    private static final int MOST_FOR_A_WORKER = 4096;
    /** How many machines are tried for each job. */
    private static final int TRIES = 4;

    record Choice(QueuedJob job, Slot slot, boolean byAge) {}

    private final ClassQueue queue;
    /** The machines that would take another, by when they would run out of work. */
    private final NavigableSet<Slot> open = new TreeSet<>(
            Comparator.<Slot>comparingLong(slot -> slot.outOfWorkAt).thenComparingInt(slot -> slot.machine.number()));

    HandAhead(ClassQueue queue) {
        this.queue = queue;
    }

    boolean isWanted() {
        return !open.isEmpty();
    }

    /** Must follow any change in what the machine runs or has been handed. */
    void refile(Slot slot) {
        if (!slot.machine.takesJobsAhead()) {
            return;
        }
        open.remove(slot);
        Ticket running = slot.owner == null ? null : slot.machine.running();
        if (running == null || slot.freeAt - running.time() >= SHORT || !running.mayGoAhead()) {
            return;
        }
        long lead = slot.machine.handedTime() + OVERHEAD * slot.machine.handedJobs();
        if (lead < LEAD) {
            slot.outOfWorkAt = slot.freeAt + lead;
            open.add(slot);
        }
    }

    @Nullable
    Choice choose(long now) {
        Iterator<Slot> slots = open.iterator();
        for (int tries = 0; tries < TRIES && slots.hasNext(); tries++) {
            Slot slot = slots.next();
            JobSearch.Choice next = slot.machine.handedJobs() >= MOST_FOR_A_WORKER / slot.host.width()
                    ? null
                    : new JobSearch(queue, now).chooseAfter(slot, this::isShort);
            if (next != null && mayFollow(next.job(), slot)) {
                return new Choice(next.job(), slot, next.byAge());
            }
        }
        return null;
    }

    private boolean isShort(QueuedJob job) {
        return job.ticket.mayGoAhead() && job.ticket.expectedTime(queue.name) < SHORT;
    }

    /** It takes just what the job before it gives up, so neither the worker's room nor an owner's share changes. */
    private boolean mayFollow(QueuedJob job, Slot slot) {
        return isShort(job)
                && job.ticket
                        .needs()
                        .equals(requireNonNull(slot.machine.running()).needs())
                && (queue.shares == null || job.owner().equals(slot.owner))
                && job.home.reserved != job
                && job.promised == null;
    }
}
