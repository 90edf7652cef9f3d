package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.Change;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Event.Occasion;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Refusal.Reason;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.Update;
import dev.shunter.scheduler.queues.Agenda;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes a {@link Change} to a job. A waiting job is taken out of its queue and admitted afresh, and keeps its age. */
public final class JobChanger {
    private final Ledger ledger;
    private final JobTable jobs;
    private final Journal journal;
    private final Placement placement;
    private final JobFlow flow;
    private final Absences absences;
    private final JobRules rules;

    JobChanger(
            Ledger ledger,
            JobTable jobs,
            Journal journal,
            Placement placement,
            JobFlow flow,
            Absences absences,
            JobRules rules) {
        this.ledger = ledger;
        this.jobs = jobs;
        this.journal = journal;
        this.placement = placement;
        this.flow = flow;
        this.absences = absences;
        this.rules = rules;
    }

    /** Throws {@link Refusal} if the job cannot take the change. */
    public void make(String job, Change change) {
        Ticket ticket = jobs.require(job);
        if (change instanceof Update update && update.throttle() != null) {
            throw new Refusal(Reason.INVALID, "only an array has a throttle");
        }
        String objection = objection(ticket, change);
        if (objection != null) {
            throw new Refusal(Reason.NOT_WAITING, objection);
        }
        check(List.of(ticket), change);
        apply(ticket, change);
    }

    /** Why the job cannot take the change where it stands, or null. */
    private static @Nullable String objection(Ticket ticket, Change change) {
        if (change instanceof Change.Requeue) {
            return Stops.objectionTo(ticket);
        } else if (change instanceof Change.Signal && !ticket.isRunning()) {
            return "the job is not running";
        } else if (change instanceof Change.Signal
                && !ticket.machine().abilities().contains(Ability.STOPS)) {
            return "the job runs on a worker that cannot send it a signal";
        } else if (change instanceof Change.Reweight && ticket.isRunning()) {
            return "the job has started, so its weight no longer matters";
        } else if (change instanceof Update && ticket.isCancelled()) {
            return "the job is being stopped";
        } else if (change instanceof Update update && ticket.isRunning() && !update.isOnlyTimeLimit()) {
            return "the job has started, so only its time limit can be changed";
        }
        return null;
    }

    /** Whether a change to many jobs includes this one. */
    static boolean concerns(Ticket ticket, Change change) {
        if (change instanceof Update update) {
            return !ticket.isCancelled() && (update.timeLimit() != null || !ticket.isRunning());
        }
        return objection(ticket, change) == null;
    }

    /** False for an update that asks only for what the job has already. A throttle is its array's, so the job cannot tell. */
    static boolean alters(Ticket ticket, Change change) {
        if (!(change instanceof Update update) || (update.throttle() != null && !ticket.isRunning())) {
            return true;
        }
        Update taken = ticket.isRunning() ? Update.ofTimeLimit(update.timeLimit()) : update;
        return !taken.applyTo(ticket.job()).equals(ticket.job());
    }

    /** For an array with an unfinished job. Its running jobs go on, even if they are too many. */
    public void throttle(String array, int limit) {
        placement.throttle(array, limit, jobs.tickets());
    }

    /** Throws {@link Refusal} if changing all these jobs would pass a limit of the pool, or of a worker. */
    void check(List<Ticket> tickets, Change change) {
        long more = 0;
        for (Ticket ticket : tickets) {
            if (change instanceof Change.Reweight reweight) {
                more += reweight.weight() - ticket.job().weight();
                jobs.checkSums(ticket.job(), 0, (double) more);
            } else if (change instanceof Update update && !ticket.isRunning()) {
                more += Limits.charsOf(update.applyTo(ticket.job()), true) - Limits.charsOf(ticket.job(), true);
                jobs.checkChars(ticket.job(), more);
            } else if (change instanceof Update && !ticket.machine().abilities().contains(Ability.LIMITS)) {
                throw new Refusal(
                        Reason.NOT_WAITING,
                        "job '" + ticket.job().id() + "' runs on a worker that cannot be told another time limit");
            } else if (change instanceof Update update && runsIntoPause(ticket, requireNonNull(update.timeLimit()))) {
                throw new Refusal(
                        Reason.TIME_LIMIT,
                        "job '" + ticket.job().id() + "' could then run past the planned pause of "
                                + ticket.machine().workerName());
            }
        }
    }

    private boolean runsIntoPause(Ticket running, long limit) {
        long pause = absences.startOf(running.machine().workerName());
        long before = running.job().launch().timeLimit();
        return pause != Agenda.NEVER
                && before > 0
                && (limit == 0 || (limit > before && running.run().start() + limit > pause));
    }

    void apply(Ticket ticket, Change change) {
        if (change instanceof Change.Cancel) {
            flow.cancel(ticket);
        } else if (change instanceof Change.Requeue) {
            placement.stop(ticket, new StopCause(StopCause.Reason.REQUEUE, null));
        } else if (change instanceof Change.Signal signal) {
            ledger.emitUnnumbered(new Event.Signalled(ticket.job(), ticket.attempt, ticket.run(), signal.signal()));
        } else if (change instanceof Change.Reweight reweight) {
            placement.withdraw(ticket);
            jobs.change(ticket, ticket.job().withWeight(reweight.weight()));
            placement.place(ticket, Occasion.REWEIGHTED);
        } else if (change instanceof Update update && ticket.isRunning()) {
            jobs.change(ticket, Update.ofTimeLimit(update.timeLimit()).applyTo(ticket.job()));
            journal.changed(ticket);
            ledger.emitUnnumbered(new Event.LimitChanged(ticket.job(), ticket.attempt, ticket.run()));
        } else if (change instanceof Update update) {
            placement.withdraw(ticket);
            placement.timing().clear(ticket);
            jobs.change(ticket, rules.apply(update, ticket.job()));
            placement.place(ticket, Occasion.UPDATED);
        }
    }
}
