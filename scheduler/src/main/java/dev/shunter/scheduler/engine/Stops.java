package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.learning.NoteSink;
import org.jspecify.annotations.Nullable;

/** What a stop costs, and what it leaves of a job. Which run is stopped for which job is the policy's business. */
final class Stops {
    /** A live pool's guess is low, since one stop too many teaches it better. */
    private static final long FIRST_GUESS = 2_000_000;

    private static final long LEAST_LEARNT = 1_000_000;
    private static final int MEMORY = 8;

    /** A run is left alone for this many times the cost. */
    private static final int SAFE_COSTS = 5;

    /** That grows with each stop, so a job gets on even if it takes far longer to resume than the pool thinks. */
    private static final double SAFE_GROWTH = 2;

    private final NoteSink notes;
    private Note.StopCost cost;

    Stops(boolean live, NoteSink notes) {
        this.notes = notes;
        this.cost = new Note.StopCost(live ? FIRST_GUESS : PoolSettings.DEFAULT_STOP_COST, false, 0);
    }

    long cost() {
        return cost.time();
    }

    void restore(Note.StopCost saved) {
        cost = saved;
    }

    void set(Note.StopCost changed) {
        cost = changed;
        notes.changed(Note.StopCost.NAME, () -> changed);
    }

    /** To load the work is taken to cost as much as to save it. */
    void learn(long saving) {
        if (!cost.given() && saving > 0) {
            int stops = Math.min(MEMORY, cost.stops() + 1);
            long mean = cost.time() + (2 * Math.min(saving, Limits.STOP_COST / 2) - cost.time()) / stops;
            set(new Note.StopCost(Math.max(LEAST_LEARNT, mean), false, stops));
        }
    }

    /** As a job starts. A trial is left alone for as long as it needs to beat the best class. */
    void begin(Ticket ticket, String machineClass, long now) {
        Progress progress = ticket.progress;
        if (ticket.job().traits().resumable() || progress.runs() > 0) {
            long expected = ticket.expectedTime(machineClass);
            long whole = progress.runs() == 0 ? expected : ticket.wholeTime(machineClass);
            double safe = Math.max(
                    SAFE_COSTS * Math.max(1, cost()) * StrictMath.pow(SAFE_GROWTH, progress.runs()),
                    machineClass.equals(ticket.trial) ? (double) expected : 0);
            ticket.progress = progress.with(new Progress.Current(
                    whole,
                    (long) Math.min((double) Limits.RUN_TIME, whole * ticket.partDone(progress, machineClass)),
                    now + (long) Math.min((double) Limits.RUN_TIME, safe),
                    null,
                    0));
        }
    }

    /** Why a user cannot have the job stopped, or null. */
    static @Nullable String objectionTo(Ticket ticket) {
        if (ticket.stage() != PoolStore.Stage.RUNNING) {
            return ticket.isRunning() ? "the job has been cancelled" : "the job is not running";
        }
        return ticket.machine().abilities().contains(Ability.STOPS)
                ? null
                : "the job runs on a worker that cannot stop it to go on later";
    }

    static void order(Ticket ticket, StopCause cause, long now) {
        Progress.Current run = requireNonNullElse(ticket.current(), new Progress.Current(1, 0, now, null, 0));
        ticket.progress =
                ticket.progress.with(new Progress.Current(run.whole(), run.before(), run.safeUntil(), cause, now));
    }

    /** A job that asks to be requeued may well exit before its worker has heard of that, and is no more done for it. */
    static Result settle(Ticket ticket, Result told) {
        StopCause stop = ticket.stop();
        return stop == null || stop.reason() != StopCause.Reason.REQUEUE
                ? told
                : new Result(
                        Result.Kind.CANCELLED,
                        told.exitStatus(),
                        told.output(),
                        told.runTime(),
                        told.usage(),
                        told.stop());
    }

    /** Null unless the run ended so that its job can go on. */
    static @Nullable StopCause causeOf(Ticket ticket, @Nullable Result result) {
        if (result == null || result.kind() != Result.Kind.CANCELLED || ticket.isCancelled()) {
            return null;
        }
        Result.Stop told = result.stop();
        return ticket.stop() != null || told == null ? ticket.stop() : new StopCause(told.reason(), null);
    }

    /** For a run that another follows. A resumable job is taken to keep its work however the run ended, unless it never began. */
    static void keepWork(
            Ticket ticket, Event.Run run, @Nullable Result result, boolean stopped, boolean live, long now) {
        Progress.Current current = ticket.current();
        long until = current != null && current.stop() != null ? current.stoppedAt() : now;
        boolean began = !live || result == null || result.runTime() != null || result.exitStatus() != null;
        if (began && (stopped || ticket.job().traits().resumable())) {
            Long measured = result == null ? null : result.runTime();
            ticket.progress =
                    ticket.progress.after(run.machineClass(), requireNonNullElse(measured, until - run.start()));
        } else {
            ticket.progress = ticket.progress.with(null);
        }
    }

    /** In a replay: when the job's run ends. */
    long endOf(Ticket ticket, String machineClass) {
        Progress.Current run = ticket.current();
        if (run != null && run.stop() != null) {
            return run.stoppedAt() + cost();
        }
        RunTimes times = ticket.job().times();
        long whole = times.actual(machineClass);
        return ticket.time()
                + (ticket.progress.runs() == 0
                        ? whole
                        : Math.max(1, Math.round(whole * (1 - ticket.progress.partDone(times::actual)))));
    }
}
