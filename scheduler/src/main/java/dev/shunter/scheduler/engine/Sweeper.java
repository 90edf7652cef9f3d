package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.learning.NoteSink;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;

/** Cancels or reweights many jobs at one order, one in each step, and before any of them can start. */
public final class Sweeper {
    private final JobTable jobs;
    private final JobFlow flow;
    private final NoteSink noteSink;
    private final Deque<Ticket> left = new ArrayDeque<>();
    private Note.Sweep order = new Note.Sweep(null, null, null, 0);

    Sweeper(JobTable jobs, JobFlow flow, NoteSink noteSink) {
        this.jobs = jobs;
        this.flow = flow;
        this.noteSink = noteSink;
    }

    /** The last one must be over. Returns the number of its jobs, or throws {@link Refusal}. */
    public int begin(Note.Sweep sweep) {
        List<Ticket> chosen = chosenBy(sweep);
        Long weight = sweep.weight();
        if (chosen.isEmpty()) {
            throw weight == null
                    ? new Refusal(Refusal.Reason.UNKNOWN_JOB, "the pool has no such unfinished job")
                    : new Refusal(
                            Refusal.Reason.NOT_WAITING, "all its jobs have started, so their weights no longer matter");
        }
        if (weight != null) {
            long more = 0;
            for (Ticket ticket : chosen) {
                more += weight - ticket.job().weight();
                jobs.checkSums(0, more);
            }
        }
        order = sweep;
        left.addAll(chosen);
        changed();
        return chosen.size();
    }

    /** After the jobs. */
    void restore(Note.Sweep saved) {
        order = saved;
        left.addAll(chosenBy(saved));
    }

    public boolean isAtWork() {
        return !left.isEmpty();
    }

    public void step() {
        Ticket ticket = left.remove();
        Long weight = order.weight();
        order = new Note.Sweep(order.array(), order.owner(), weight, ticket.arrival() + 1);
        changed();
        if (!ticket.finished && weight == null) {
            flow.cancel(ticket.job().id());
        } else if (!ticket.finished && weight != null) {
            flow.weigh(ticket, weight);
        }
    }

    private void changed() {
        noteSink.changed(Note.Sweep.NAME, left.isEmpty() ? null : () -> order);
    }

    private List<Ticket> chosenBy(Note.Sweep sweep) {
        return jobs.tickets().stream()
                .filter(ticket -> ticket.arrival() >= sweep.fromArrival()
                        && (sweep.array() == null
                                || sweep.array().equals(ticket.job().ties().array()))
                        && (sweep.owner() == null
                                || sweep.owner().equals(ticket.job().traits().owner()))
                        && (sweep.weight() == null || !ticket.isRunning()))
                .sorted(Comparator.comparingLong(Ticket::arrival))
                .toList();
    }
}
