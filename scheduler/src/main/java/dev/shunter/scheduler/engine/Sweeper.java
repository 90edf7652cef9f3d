package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Change;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Refusal.Reason;
import dev.shunter.scheduler.Selector;
import dev.shunter.scheduler.Update;
import dev.shunter.scheduler.learning.NoteSink;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;

/** Makes one change to many jobs, one job in each step, and before any of them can start. */
public final class Sweeper {
    private final JobTable jobs;
    private final JobChanger changes;
    private final NoteSink noteSink;
    private final Deque<Ticket> left = new ArrayDeque<>();
    private Note.Sweep order = new Note.Sweep(new Selector(null, null), Change.CANCEL, 0);

    Sweeper(JobTable jobs, JobChanger changes, NoteSink noteSink) {
        this.jobs = jobs;
        this.changes = changes;
        this.noteSink = noteSink;
    }

    /** The last sweep must be over. Returns how many jobs this one will change, or throws {@link Refusal}. */
    public int begin(Note.Sweep sweep) {
        if (sweep.change() instanceof Change.Signal) {
            throw new Refusal(Reason.INVALID, "a signal is for single jobs, and this is an array");
        }
        List<Ticket> chosen = chosenBy(sweep);
        boolean tooLate = sweep.change() instanceof Update update
                && !update.isOnlyTimeLimit()
                && chosen.stream().allMatch(Ticket::isRunning);
        if (chosen.isEmpty() || tooLate) {
            throw nothingToDo(sweep.change());
        }
        chosen.forEach(HandedJobs::requireBack);
        changes.check(chosen, sweep.change());
        if (sweep.change() instanceof Update update && update.throttle() != null) {
            changes.throttle(requireNonNull(sweep.jobs().id()), update.throttle());
        }
        take(sweep, chosen);
        changed();
        return (int) chosen.stream()
                .filter(ticket -> JobChanger.alters(ticket, sweep.change()))
                .count();
    }

    private static Refusal nothingToDo(Change change) {
        if (change instanceof Change.Requeue) {
            return new Refusal(Reason.NOT_WAITING, "none of its jobs runs on a worker that can stop it");
        } else if (change instanceof Change.Reweight) {
            return new Refusal(Reason.NOT_WAITING, "all its jobs have started, so their weights no longer matter");
        } else if (change instanceof Update) {
            return new Refusal(
                    Reason.NOT_WAITING, "all its jobs have started, so only their time limits can be changed");
        }
        return new Refusal(Reason.UNKNOWN_JOB, "the pool has no such unfinished job");
    }

    /** The jobs must be restored first. */
    void restore(Note.Sweep saved) {
        take(saved, chosenBy(saved));
    }

    private void take(Note.Sweep sweep, List<Ticket> chosen) {
        order = sweep;
        // A throttle is the array's own, so one job's event is enough to show a new one.
        boolean onlyThrottle =
                sweep.change() instanceof Update update && update.equals(Update.ofThrottle(update.throttle()));
        left.addAll(onlyThrottle ? chosen.subList(0, 1) : chosen);
    }

    public boolean isAtWork() {
        return !left.isEmpty();
    }

    public void step() {
        Ticket ticket = left.remove();
        order = new Note.Sweep(order.jobs(), order.change(), ticket.arrival() + 1);
        changed();
        if (!ticket.finished) {
            changes.apply(ticket, order.change());
        }
    }

    private void changed() {
        noteSink.changed(Note.Sweep.NAME, left.isEmpty() ? null : () -> order);
    }

    private List<Ticket> chosenBy(Note.Sweep sweep) {
        return jobs.tickets().stream()
                .filter(ticket -> ticket.arrival() >= sweep.fromArrival()
                        && sweep.jobs().matches(ticket.job())
                        && JobChanger.concerns(ticket, sweep.change()))
                .sorted(Comparator.comparingLong(Ticket::arrival))
                .toList();
    }
}
