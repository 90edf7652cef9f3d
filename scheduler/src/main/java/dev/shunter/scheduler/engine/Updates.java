package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Event.Occasion;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.PoolStore.Stage;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Refusal.Reason;
import dev.shunter.scheduler.Update;
import java.util.List;

/** Changes unfinished jobs. One that waits is taken out of its queue and admitted afresh, and keeps its age. */
public final class Updates {
    private final Ledger ledger;
    private final JobTable jobs;
    private final Journal journal;
    private final Placement placement;

    Updates(Ledger ledger, JobTable jobs, Journal journal, Placement placement) {
        this.ledger = ledger;
        this.jobs = jobs;
        this.journal = journal;
        this.placement = placement;
    }

    public void reweight(String job, long weight) {
        Ticket ticket = jobs.require(job);
        if (ticket.isRunning()) {
            throw new Refusal(Reason.NOT_WAITING, "the job has started, so its weight no longer matters");
        }
        check(List.of(ticket), weight);
        apply(ticket, weight);
    }

    public void update(String job, Update update) {
        Ticket ticket = jobs.require(job);
        if (update.throttle() != null) {
            throw new Refusal(Reason.INVALID, "only an array has a throttle");
        } else if (ticket.stage == Stage.STOPPING) {
            throw new Refusal(Reason.NOT_WAITING, "the job is being stopped");
        } else if (ticket.isRunning() && !update.isOnlyTimeLimit()) {
            throw new Refusal(Reason.NOT_WAITING, "the job has started, so only its time limit can be changed");
        }
        check(List.of(ticket), update);
        apply(ticket, update);
    }

    public void signal(String job, String signal) {
        Ticket ticket = jobs.require(job);
        if (!ticket.isRunning()) {
            throw new Refusal(Reason.NOT_WAITING, "the job is not running");
        } else if (!ticket.machines.get(0).abilities().contains(Ability.STOPS)) {
            throw new Refusal(
                    Reason.NOT_WAITING, "the job runs on a worker from before 0.3.0, which cannot send it a signal");
        }
        ledger.emitUnnumbered(new Event.Signalled(ticket.job(), ticket.attempt, ticket.run(), signal));
    }

    /** For an array with an unfinished job. Those that run go on, even if they are too many. */
    public void throttle(String array, int limit) {
        placement.throttle(array, limit, jobs.tickets());
    }

    /** Throws {@link Refusal} unless all of these can be changed. */
    void check(List<Ticket> tickets, long weight) {
        long more = 0;
        for (Ticket ticket : tickets) {
            more += weight - ticket.job().weight();
            jobs.checkSums(0, more);
        }
    }

    /** Likewise. Here and below, a running job is given only with a time limit, and takes only that. */
    void check(List<Ticket> tickets, Update update) {
        long more = 0;
        for (Ticket ticket : tickets) {
            if (!ticket.isRunning()) {
                more += Limits.charsOf(update.applyTo(ticket.job()), true) - Limits.charsOf(ticket.job(), true);
                jobs.checkChars(more);
            } else if (!ticket.machines.get(0).abilities().contains(Ability.LIMITS)) {
                throw new Refusal(
                        Reason.NOT_WAITING,
                        "job '" + ticket.job().id()
                                + "' runs on a worker from before 0.3.0, which cannot be told another time limit");
            }
        }
    }

    void apply(Ticket waiting, long weight) {
        Job job = waiting.job();
        placement.withdraw(waiting);
        jobs.change(
                waiting,
                new Job(
                        job.id(),
                        job.release(),
                        weight,
                        job.times(),
                        job.scv(),
                        job.launch(),
                        job.traits(),
                        job.ties()));
        placement.place(waiting, Occasion.REWEIGHTED);
    }

    void apply(Ticket ticket, Update update) {
        if (!ticket.isRunning()) {
            placement.withdraw(ticket);
            placement.timing().clear(ticket);
            jobs.change(ticket, update.applyTo(ticket.job()));
            placement.place(ticket, Occasion.UPDATED);
            return;
        }
        jobs.change(ticket, Update.ofTimeLimit(update.timeLimit()).applyTo(ticket.job()));
        journal.changed(ticket);
        ledger.emitUnnumbered(new Event.LimitChanged(ticket.job(), ticket.attempt, ticket.run()));
    }
}
