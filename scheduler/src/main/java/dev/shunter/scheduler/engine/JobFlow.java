package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.Ending;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Event.Occasion;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolStore.Stage;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.RerunOf;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.engine.dependencies.Dependents;
import dev.shunter.scheduler.engine.dependencies.Prerequisites;
import dev.shunter.scheduler.engine.dependencies.Tallies;
import dev.shunter.scheduler.queues.Agenda;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Moves jobs through the stages that {@link Pool} lists. Which job starts where is the {@link Dispatcher}'s business. */
public final class JobFlow {
    private static final Result SUCCESS = Result.of(Result.Kind.SUCCEEDED);
    private static final Result CANCELLATION = Result.of(Result.Kind.CANCELLED);

    private final Ledger ledger;
    private final JobTable jobs;
    private final Journal journal;
    private final Placement placement;
    private final Parked parked;
    private final Timing timing;
    private final Tallies tallies;
    private final Dependents<Ticket> dependents;
    private final Predicate<Ticket> waitsInVain = this::waitsInVain;

    JobFlow(Ledger ledger, JobTable jobs, Journal journal, Placement placement, Tallies tallies) {
        this.tallies = tallies;
        this.dependents = placement.parked().dependents();
        this.ledger = ledger;
        this.jobs = jobs;
        this.journal = journal;
        this.placement = placement;
        this.parked = placement.parked();
        this.timing = placement.timing();
    }

    public int unfinished() {
        return jobs.size();
    }

    public int held() {
        return parked.held();
    }

    /** With a rerun, it is a job that has ended before. */
    public void arrive(Job job, @Nullable RerunOf rerun) {
        jobs.checkRoomFor(job, rerun == null && isFirstOfArray(job) ? job.ties().arraySize() : 1);
        timing.checkRoomFor(job);
        tallies.check(job);
        checkNoCycle(job);
        if (job.ties().singleton() && job.launch().name() == null) {
            throw new Refusal(Refusal.Reason.INVALID, "a singleton needs the label name");
        }
        if (rerun != null) {
            String owner = requireNonNullElse(job.traits().owner(), "");
            checkNotReliedOn(job.id(), owner);
            checkNotReliedOn(job.ties().array(), owner);
            checkNotBehindDependents(job.ties(), owner);
        }
        Prerequisites before = Prerequisites.of(
                job, rerun != null, tallies, id -> jobs.require(id).isRunning());
        Ticket ticket = new Ticket(ledger.accept(job), job);
        ticket.attempt = rerun == null ? 1 : rerun.attempt() + 1;
        String array = job.ties().array();
        if (array != null && ticket.ties().throttle() > 0 && parked.throttles().limitOf(array) == null) {
            placement.throttle(array, ticket.ties().throttle(), tallies.isActive(array) ? jobs.tickets() : List.of());
        }
        jobs.add(ticket);
        parked.namesakes().add(ticket);
        timing.arrived(ticket);
        tallies.arrived(job.ties(), rerun);
        if (before.failure() == null) {
            ticket.awaits = before.pending();
            dependents.track(ticket, job.ties().after(), ticket.awaits);
            placement.place(ticket, Occasion.ARRIVED);
        } else {
            // A job's first event says that it was accepted, so even this one has a hold.
            ledger.emit(
                    new Event.Held(job, ticket.attempt, 0, job.ties().after(), before.failure(), null, Resources.NONE));
            end(ticket, null, letDown(before.failure()));
        }
    }

    public boolean isFirstOfArray(Job job) {
        return job.ties().array() != null && tallies.find(job.ties().array()) == null;
    }

    public @Nullable Cost quote(Job job) {
        return placement.quote(job);
    }

    /** When the next step is due, or {@link Agenda#NEVER}. */
    public long nextStep() {
        return orOwnStep(placement.dispatcher().nextStep());
    }

    public long nextWake() {
        return orOwnStep(placement.dispatcher().nextWake());
    }

    private long orOwnStep(long ofDispatcher) {
        return parked.hasDisplaced() || dependents.nextVerdict() != null || parked.nextToReview(ledger.clock()) != null
                ? ledger.clock()
                : Math.min(Math.min(placement.completions().firstTime(), parked.nextBegin()), ofDispatcher);
    }

    /** Does the next thing that is due by this time, if there is one. At one instant, completions go before starts. */
    public boolean step(long until) {
        Note.Verdict verdict = dependents.nextVerdict();
        if (verdict != null) {
            tell(dependents.firstAwaiting(verdict.id()), verdict);
            return true;
        }
        if (parked.hasDisplaced()) {
            Ticket ticket = parked.takeDisplaced();
            placement.place(ticket, ticket.stage() == Stage.HELD ? Occasion.MACHINE_JOINED : Occasion.MACHINE_LEFT);
            return true;
        }
        if (reviewOne()) {
            return true;
        }
        Ticket stuck = parked.followerThat(waitsInVain);
        if (stuck != null) {
            parked.remove(stuck);
            stuck.waitFor(null);
            placement.place(stuck, Occasion.MACHINE_LEFT);
            return true;
        }
        long end = placement.completions().firstTime();
        long turn = placement.dispatcher().nextStep();
        if (end != Agenda.NEVER && end <= Math.min(turn, until)) {
            ledger.advanceTo(end);
            Ticket over = requireNonNull(placement.completions().first().running);
            endRun(over, over.stop() == null ? SUCCESS : CANCELLATION);
            return true;
        }
        // In a replay, more jobs may arrive at this very instant, and they go before its starts.
        if (turn < until || (turn == until && placement.isLive())) {
            ledger.advanceTo(turn);
            placement.dispatcher().step(ledger.clock());
            return true;
        }
        return false;
    }

    private boolean reviewOne() {
        Ticket ticket = parked.nextToReview(ledger.clock());
        if (ticket != null) {
            placement.withdraw(ticket);
            placement.place(ticket, Occasion.UNBLOCKED);
        }
        return ticket != null;
    }

    /** Jobs may still wait for an array that was cut off and has been forgotten. What takes its id must not wait for them. */
    private void checkNoCycle(Job job) {
        String id = requireNonNullElse(job.ties().array(), job.id());
        if (!job.ties().after().isEmpty() && dependents.isAwaited(id) && tallies.find(id) == null) {
            throw new Refusal(
                    Refusal.Reason.INVALID,
                    "jobs still wait for an earlier array of the id '" + id + "'; cancel those first");
        }
    }

    /** That job would start, or go on, beside a run that it was to come after and that may yet fail. Only the owner's own jobs count, or anyone could block a rerun. */
    private void checkNotReliedOn(@Nullable String id, String owner) {
        Ticket dependent = id == null ? null : dependents.relyingOn(id, owner);
        if (dependent != null) {
            throw new Refusal(
                    Refusal.Reason.HAS_DEPENDENTS,
                    "job '" + dependent.job().id() + "' comes after '" + id + "', and counts on "
                            + (dependent.ties().needsSuccessOf(requireNonNull(id)) ? "its success" : "its end")
                            + "; let that job end or cancel it, and then run both again");
        }
    }

    /** A singleton that runs again would wait for each earlier job of its name, and one of those may be waiting for its array. */
    private void checkNotBehindDependents(Ties ties, String owner) {
        if (ties.singleton() && ties.array() != null && dependents.isAwaitedBy(ties.array(), owner)) {
            throw new Refusal(
                    Refusal.Reason.HAS_DEPENDENTS,
                    "it is a singleton, and other jobs wait for its array '" + ties.array()
                            + "'; let those end or cancel them first");
        }
    }

    private void tell(Ticket dependent, Note.Verdict verdict) {
        String objection = dependent.ties().objectionTo(verdict.id(), verdict.failure());
        if (objection != null) {
            drop(dependent, letDown(objection));
            return;
        }
        dependent.awaits = dependents.clear(dependent, dependent.awaits, verdict.id());
        if (dependent.awaits.isEmpty()) {
            placement.place(dependent, Occasion.UNBLOCKED);
        } else {
            journal.changed(dependent);
            placement.announceHold(dependent);
        }
    }

    private static Ending letDown(String objection) {
        return new Ending(Ending.Reason.PREREQUISITE, objection);
    }

    /** Whether it could run, and the job that it waits for cannot. */
    private boolean waitsInVain(Ticket follower) {
        return jobs.require(requireNonNull(follower.setbacks.waitsFor())).stage() == Stage.HELD
                && placement.canRun(follower.job());
    }

    /** The job, if this very run of it is under way. */
    @Nullable
    Ticket running(String worker, String job, int attempt) {
        Ticket ticket = jobs.get(job);
        return ticket != null
                        && ticket.isRunning()
                        && ticket.attempt == attempt
                        && ticket.machine().worker().equals(worker)
                ? ticket
                : null;
    }

    public Note.@Nullable Tally tally(String array) {
        return tallies.find(array);
    }

    public boolean hasArray(String id) {
        return tallies.isActive(id);
    }

    public @Nullable Job unfinished(String id) {
        Ticket ticket = jobs.get(id);
        return ticket == null ? null : ticket.job();
    }

    /** Completes a running job or gives it another attempt. Without a result, its machine went away. */
    void endRun(Ticket ticket, @Nullable Result result) {
        Event.Run run = ticket.run();
        boolean succeeded = result != null && result.kind() == Result.Kind.SUCCEEDED;
        boolean cancelled = ticket.isCancelled();
        StopCause stop = Stops.causeOf(ticket, result);
        placement.vacate(ticket, !succeeded);
        if (result != null && !cancelled) {
            timing.ran(ticket, run, result, ledger.clock());
        }

        if (result != null && succeeded) {
            complete(ticket, run, result, null);
        } else if (cancelled) {
            complete(
                    ticket,
                    run,
                    result == null
                            ? CANCELLATION
                            : new Result(
                                    Result.Kind.CANCELLED,
                                    result.exitStatus(),
                                    result.output(),
                                    null,
                                    result.usage(),
                                    null),
                    null);
        } else if (Losses.isAtLimit(ticket)) {
            end(ticket, run, Ending.of(Ending.Reason.LOST_WORKERS));
        } else if (stop != null) {
            resume(ticket, run, requireNonNull(result), stop);
        } else if (Losses.forbidsRepeat(ticket, result)) {
            end(ticket, run, Ending.of(Ending.Reason.CUT_SHORT));
        } else if (result == null || result.kind() == Result.Kind.CANCELLED) {
            // Not the job's fault, so it uses none of its retries.
            requeue(ticket, run, result, null, Occasion.MACHINE_LEFT);
        } else if (ticket.failures < ticket.job().launch().retries()) {
            ticket.failures++;
            requeue(ticket, run, result, null, Occasion.RETRIED);
        } else {
            complete(ticket, run, result, null);
        }
    }

    private void resume(Ticket ticket, Event.Run run, Result result, StopCause cause) {
        Result.Stop told = result.stop();
        if (told != null) {
            placement.stops().learn(told.took());
        }
        boolean byJob = cause.reason() == StopCause.Reason.ITSELF
                || cause.reason() == StopCause.Reason.TIME_LIMIT
                || cause.reason() == StopCause.Reason.REQUEUE;
        if (byJob && ticket.progress.runs() >= Limits.STOPS) {
            end(ticket, run, Ending.of(Ending.Reason.TOO_MANY_STOPS));
        } else {
            requeue(ticket, run, result, cause, Occasion.STOPPED);
        }
    }

    private void requeue(
            Ticket ticket, Event.Run run, @Nullable Result result, @Nullable StopCause cause, Occasion occasion) {
        Stops.keepWork(ticket, run, result, cause != null, placement.isLive(), ledger.clock());
        ledger.countRequeue();
        ledger.emit(new Event.Requeued(
                ticket.job(),
                ticket.attempt++,
                run,
                occasion == Occasion.MACHINE_LEFT ? null : result,
                ticket.setbacks,
                cause));
        placement.place(ticket, occasion);
    }

    private void end(Ticket ticket, Event.@Nullable Run run, Ending why) {
        complete(ticket, run, why.result(), why);
    }

    private void complete(Ticket ticket, Event.@Nullable Run run, Result result, @Nullable Ending ending) {
        jobs.remove(ticket);
        parked.namesakes().remove(ticket);
        dependents.forget(ticket, ticket.job().ties().after());
        timing.finished(ticket);
        journal.finished(ticket);
        ledger.complete(ticket.job(), result.kind());
        Note.Tally tally = tallies.ended(ticket.job().ties(), result.kind());
        ledger.emit(new Event.Completed(
                placement.current(ticket.job()), ticket.attempt, run, result, tally, ticket.progress.runs(), ending));
        parked.throttles().remove(ticket);
        if (tally != null && tally.ended() == tally.accepted()) {
            parked.throttles().forget(tally.array());
        }
        dependents.ended(ticket.job().id(), result.kind(), tally);
        releaseFollowers(ticket);
    }

    /** Once the culprit is found they all go. Otherwise the next one does, and the rest wait for that. */
    private void releaseFollowers(Ticket ended) {
        String next = null;
        for (Ticket follower : parked.takeFollowers(ended.job().id())) {
            follower.waitFor(next);
            journal.changed(follower);
            if (next == null) {
                parked.displace(follower);
                next = Losses.isAtLimit(ended) ? null : follower.job().id();
            } else {
                parked.follow(follower);
            }
        }
    }

    void cancel(Ticket ticket) {
        if (ticket.isRunning()) {
            // Its machines stay taken until its worker says that the job is gone.
            placement.enter(ticket, ticket.running().asCancelled());
            ledger.emit(new Event.Stopped(ticket.job(), ticket.attempt, ticket.run(), null));
        } else {
            placement.withdraw(ticket);
            complete(ticket, null, CANCELLATION, null);
        }
    }

    /** For a pool that is closing. The next job of a throttled array may be held in its turn. Returns whether there was any to see to. */
    public boolean cancelOneHeld() {
        if (parked.held() == 0) {
            return reviewOne();
        }
        drop(parked.firstHeld(), Ending.of(Ending.Reason.CLOSED_WITH_NO_WORKER));
        return true;
    }

    /** For a pool that is closing: cancels a job that waits for a release or its time to begin. */
    public boolean cancelOnePostponed() {
        Ticket ticket = parked.firstPostponed();
        if (ticket != null) {
            drop(ticket, Ending.of(Ending.Reason.CLOSED_WHILE_HELD));
        }
        return ticket != null;
    }

    /** For a pool that is closing. If only dependents are left, they wait for an array whose other jobs will never come. */
    public boolean cancelOneStranded() {
        if (dependents.size() == 0 || jobs.size() > parked.waitingForOthers()) {
            return false;
        }
        drop(dependents.any(), letDown("the pool was closed before they had all been submitted"));
        return true;
    }

    private void drop(Ticket waiting, Ending why) {
        placement.withdraw(waiting);
        end(waiting, null, why);
    }
}
