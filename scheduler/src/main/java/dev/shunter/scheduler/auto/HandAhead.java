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

    record Choice(QueuedJob job, MachineState state, boolean byAge) {}

    private final ClassQueue queue;
    /** The machines that would take another, by when they would run out of work. */
    private final NavigableSet<MachineState> open =
            new TreeSet<>(Comparator.<MachineState>comparingLong(state -> state.outOfWorkAt)
                    .thenComparingInt(state -> state.machine.number()));

    HandAhead(ClassQueue queue) {
        this.queue = queue;
    }

    boolean isWanted() {
        return !open.isEmpty();
    }

    /** Must follow any change in what the machine runs or has been handed. */
    void refile(MachineState state) {
        if (!state.machine.takesJobsAhead()) {
            return;
        }
        open.remove(state);
        Ticket running = state.owner == null ? null : state.machine.running();
        if (running == null || state.freeAt - running.time() >= SHORT || !running.mayGoAhead()) {
            return;
        }
        long lead = state.machine.handedTime() + OVERHEAD * state.machine.handedJobs();
        if (lead < LEAD) {
            state.outOfWorkAt = state.freeAt + lead;
            open.add(state);
        }
    }

    @Nullable
    Choice choose(long now) {
        Iterator<MachineState> slots = open.iterator();
        for (int tries = 0; tries < TRIES && slots.hasNext(); tries++) {
            MachineState state = slots.next();
            JobSearch.Choice next = state.machine.handedJobs() >= MOST_FOR_A_WORKER / state.worker.width()
                    ? null
                    : new JobSearch(queue, now).chooseAfter(state, this::isShort);
            if (next != null && mayFollow(next.job(), state)) {
                return new Choice(next.job(), state, next.byAge());
            }
        }
        return null;
    }

    private boolean isShort(QueuedJob job) {
        return job.ticket.mayGoAhead() && job.ticket.expectedTime(queue.name) < SHORT;
    }

    /** It takes just what the job before it gives up, so neither the worker's room nor an owner's share changes. */
    private boolean mayFollow(QueuedJob job, MachineState state) {
        return isShort(job)
                && state.worker.suits(job.ticket)
                && job.ticket
                        .needs()
                        .equals(requireNonNull(state.machine.running()).needs())
                && (queue.shares == null || job.owner().equals(state.owner))
                && !job.home.reservations.has(job)
                && job.promised == null;
    }
}
