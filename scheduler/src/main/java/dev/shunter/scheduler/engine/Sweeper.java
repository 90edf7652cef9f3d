package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Update;
import dev.shunter.scheduler.learning.NoteSink;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;

/** Cancels, requeues, reweights or updates many jobs at one order, one in each step, and before any of them can start. */
public final class Sweeper {
    private final JobTable jobs;
    private final JobFlow flow;
    private final Updates updates;
    private final NoteSink noteSink;
    private final Deque<Ticket> left = new ArrayDeque<>();
    private Note.Sweep order = new Note.Sweep(null, null, null, 0);

    Sweeper(JobTable jobs, JobFlow flow, Updates updates, NoteSink noteSink) {
        this.jobs = jobs;
        this.flow = flow;
        this.updates = updates;
        this.noteSink = noteSink;
    }

    /** The last one must be over. Returns the number of its jobs, or throws {@link Refusal}. */
    public int begin(Note.Sweep sweep) {
        List<Ticket> chosen = chosenBy(sweep);
        Long weight = sweep.weight();
        Update update = sweep.update();
        if (sweep.requeue() && chosen.isEmpty()) {
            throw new Refusal(Refusal.Reason.NOT_WAITING, "none of its jobs runs on a worker that can stop it");
        }
        if (chosen.isEmpty()
                || (update != null
                        && !update.isOnlyTimeLimit()
                        && chosen.stream().allMatch(Ticket::isRunning))) {
            throw weight == null && update == null
                    ? new Refusal(Refusal.Reason.UNKNOWN_JOB, "the pool has no such unfinished job")
                    : new Refusal(
                            Refusal.Reason.NOT_WAITING,
                            "all its jobs have started, so "
                                    + (weight != null
                                            ? "their weights no longer matter"
                                            : "only their time limits can be changed"));
        }
        chosen.forEach(HandedJobs::requireBack);
        if (weight != null) {
            updates.check(chosen, weight);
        } else if (update != null) {
            updates.check(chosen, update);
            if (update.throttle() != null) {
                updates.throttle(requireNonNull(sweep.array()), update.throttle());
            }
        }
        take(sweep, chosen);
        changed();
        return chosen.size();
    }

    /** After the jobs. */
    void restore(Note.Sweep saved) {
        take(saved, chosenBy(saved));
    }

    /** A throttle is the array's own, so one job's event is enough to show a new one. */
    private void take(Note.Sweep sweep, List<Ticket> chosen) {
        Update update = sweep.update();
        order = sweep;
        left.addAll(
                update != null && update.equals(Update.ofThrottle(update.throttle())) ? chosen.subList(0, 1) : chosen);
    }

    public boolean isAtWork() {
        return !left.isEmpty();
    }

    public void step() {
        Ticket ticket = left.remove();
        Long weight = order.weight();
        Update update = order.update();
        order = new Note.Sweep(order.array(), order.owner(), weight, ticket.arrival() + 1, update, order.requeue());
        changed();
        if (ticket.finished) {
            return;
        } else if (weight != null) {
            updates.apply(ticket, weight);
        } else if (update != null) {
            updates.apply(ticket, update);
        } else if (order.requeue()) {
            flow.requeue(ticket.job().id());
        } else {
            flow.cancel(ticket.job().id());
        }
    }

    private void changed() {
        noteSink.changed(Note.Sweep.NAME, left.isEmpty() ? null : () -> order);
    }

    private List<Ticket> chosenBy(Note.Sweep sweep) {
        Update update = sweep.update();
        boolean running = update != null ? update.timeLimit() != null : sweep.weight() == null;
        return jobs.tickets().stream()
                .filter(ticket -> ticket.arrival() >= sweep.fromArrival()
                        && (sweep.array() == null
                                || sweep.array().equals(ticket.job().ties().array()))
                        && (sweep.owner() == null
                                || sweep.owner().equals(ticket.job().traits().owner()))
                        && (running || !ticket.isRunning())
                        && (!sweep.requeue() || Stops.objectionTo(ticket) == null)
                        && (update == null || ticket.stage != PoolStore.Stage.STOPPING))
                .sorted(Comparator.comparingLong(Ticket::arrival))
                .toList();
    }
}
