package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.Basis;
import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Event.Occasion;
import dev.shunter.scheduler.HoldReason;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.PoolStore.Stage;
import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.Update;
import dev.shunter.scheduler.learning.Learner;
import dev.shunter.scheduler.queues.Agenda;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The engine's side of its dealings with the policy: it hands over jobs and machines, and carries out the orders. */
final class Placement implements Orders {
    private final boolean live;
    private final Ledger ledger;
    private final Fleet fleet;
    private final Journal journal;
    private final Parked parked;
    private final Absences absences;
    private final Dispatcher dispatcher;
    private final Timing timing;
    private final Stops stops;
    private final HandedJobs handed;
    private final Agenda<Machine> completions = new Agenda<>();

    Placement(
            boolean live,
            Ledger ledger,
            Fleet fleet,
            Journal journal,
            Parked parked,
            Absences absences,
            Learner learner,
            JobTable jobs,
            Function<Orders, Dispatcher> policy) {
        this.live = live;
        this.ledger = ledger;
        this.fleet = fleet;
        this.journal = journal;
        this.parked = parked;
        this.absences = absences;
        this.stops = new Stops(live, journal::changed);
        this.handed = new HandedJobs(this, ledger, jobs);
        this.dispatcher = policy.apply(this);
        this.timing = new Timing(learner, fleet, jobs, dispatcher);
    }

    Dispatcher dispatcher() {
        return dispatcher;
    }

    Timing timing() {
        return timing;
    }

    Stops stops() {
        return stops;
    }

    HandedJobs handed() {
        return handed;
    }

    Parked parked() {
        return parked;
    }

    /** When each running job of a replay ends, by its first machine. */
    Agenda<Machine> completions() {
        return completions;
    }

    boolean canRun(Job job) {
        return fleet.canRun(job);
    }

    boolean isLive() {
        return live;
    }

    @Nullable
    Cost quote(Job job) {
        return fleet.canRun(job) ? dispatcher.quote(timing.preview(job), ledger.clock()) : null;
    }

    /** Gives a job to the policy, or holds it. */
    void place(Ticket ticket, Occasion occasion) {
        journal.changed(ticket);
        if (!ticket.awaits.isEmpty()) {
            parked.dependents().add(ticket, ticket.awaits);
            announceHold(ticket);
            return;
        }
        parked.throttles().remove(ticket);
        HoldReason reason = ticket.setbacks.waitsFor() != null ? null : parked.reasonToHold(ticket, ledger.clock());
        if (reason != null) {
            parked.hold(ticket, reason);
            announceHold(ticket);
            return;
        }
        parked.throttles().admit(ticket);
        if (ticket.setbacks.waitsFor() != null) {
            ticket.standing = new Standing.Queued(PoolStore.NO_MACHINE, 0, false, null);
            parked.follow(ticket);
            if (occasion == Occasion.REWEIGHTED || occasion == Occasion.UPDATED) {
                announceHold(ticket);
            }
            return;
        }
        if (fleet.canRun(ticket.job())) {
            if (ticket.avoidsFailures()
                    && !(dispatcher.hasRoomToAvoid()
                            && fleet.classesFor(ticket.job()).stream()
                                    .anyMatch(name -> fleet.hasWorkerFor(ticket, name)))) {
                ticket.avoid(List.of());
            }
            timing.beforeAdmission(ticket);
            Dispatcher.Place place = dispatcher.admit(ticket, occasion, ledger.clock());
            ticket.standing = ((Standing.Queued) ticket.standing).at(place);
            return;
        }
        if (occasion != Occasion.MACHINE_JOINED) {
            announceHold(ticket);
        }
        ticket.standing = Standing.Held.PLAIN;
        parked.hold(ticket);
    }

    /** For an array that has an unfinished job, or is about to. */
    void throttle(String array, int limit, Collection<Ticket> jobs) {
        boolean first = parked.throttles().limitOf(array) == null;
        parked.throttles().set(new Note.Throttle(array, limit));
        if (first) {
            jobs.stream()
                    .filter(ticket -> array.equals(ticket.job().ties().array()) && ticket.isAdmitted())
                    .forEach(parked.throttles()::admit);
        }
    }

    /** With its array's throttle as that now stands. */
    Job current(Job job) {
        Integer limit = parked.throttles().limitOf(job.ties().array());
        return limit == null || limit == job.ties().throttle()
                ? job
                : Update.ofThrottle(limit).applyTo(job);
    }

    void announceHold(Ticket ticket) {
        ledger.emit(new Event.Held(
                current(ticket.job()),
                ticket.attempt,
                fleet.widestFor(ticket.job()),
                ticket.awaited(),
                null,
                ticket.holdReason(),
                fleet.mostFor(ticket.job())));
    }

    /** Takes a waiting job out of wherever it waits. */
    void withdraw(Ticket ticket) {
        HandedJobs.requireBack(ticket);
        Dispatcher.Place place = ticket.place();
        if (place != null) {
            place.leave(ledger.clock());
        }
        parked.remove(ticket);
        ticket.standing = Standing.Held.PLAIN;
    }

    @Override
    public void assign(
            Ticket ticket,
            int queue,
            String machineClass,
            Occasion occasion,
            long earliestStart,
            Cost cost,
            @Nullable Cost runnerUp) {
        enter(ticket, new Standing.Queued(queue, earliestStart, false, ticket.place()));
        ledger.emit(new Event.Assigned(
                ticket.job(),
                ticket.attempt,
                occasion,
                earliestStart,
                cost,
                runnerUp,
                timing.basis(ticket, machineClass)));
    }

    @Override
    public void setWidth(Ticket ticket, double width) {
        ticket.width = width;
    }

    @Override
    public void markDue(Ticket ticket, long plannedStart) {
        enter(ticket, new Standing.Queued(ticket.queue(), plannedStart, true, ticket.place()));
    }

    @Override
    public void start(Ticket ticket, List<Machine> machines, boolean byAge) {
        Machine first = machines.get(0);
        Basis basis = timing.beforeStart(ticket, first.machineClass());
        stops.begin(ticket, first.machineClass(), ledger.clock());
        List<Integer> gpus = first.inventory.gpusFor(
                ticket.needs().resources(), first.abilities().contains(Ability.SPLIT_GPUS));
        enter(ticket, new Standing.Running(machines, ledger.clock(), byAge, gpus, false));
        occupy(ticket);
        parked.dependents().started(ticket.job().id());
        ledger.emit(new Event.Started(ticket.job(), ticket.attempt, ticket.run(), basis, ticket.progress.runs()));
    }

    @Override
    public void handAhead(Ticket ticket, Machine machine, boolean byAge) {
        handed.hand(ticket, machine, byAge);
    }

    @Override
    public boolean mayHandAhead() {
        return !handed.isPaused();
    }

    @Override
    public void stop(Ticket running, StopCause cause) {
        if (running.stop() == null) {
            Stops.order(running, cause, ledger.clock());
            journal.changed(running);
            scheduleEnd(running);
            for (Machine machine : running.machines()) {
                if (machine.post != null) {
                    machine.post.stopping(ledger.clock());
                }
            }
        }
        ledger.emit(new Event.Stopped(running.job(), running.attempt, running.run(), running.stop()));
    }

    @Override
    public void overran(Ticket running) {
        if (running.forecast != null) {
            timing.overran(running, running.machine().machineClass(), ledger.clock() - running.time());
        }
    }

    @Override
    public long stopCost() {
        return stops.cost();
    }

    @Override
    public void promise(Ticket waiting, @Nullable String worker) {
        waiting.promisedOn = worker;
        journal.changed(waiting);
    }

    @Override
    public void changed(Machine machine) {
        journal.changed(machine);
    }

    @Override
    public void changed(String name, @Nullable Supplier<Note> note) {
        journal.changed(name, note);
    }

    @Override
    public int widest(String machineClass) {
        return fleet.widest(machineClass);
    }

    @Override
    public boolean hasWorkerFor(Ticket ticket, String machineClass) {
        return fleet.hasWorkerFor(ticket, machineClass);
    }

    @Override
    public boolean endsBeforePause(Ticket ticket, Machine machine) {
        long pause = absences.startOf(machine.workerName());
        return pause == Agenda.NEVER || ledger.clock() + ticket.longestStay(machine.machineClass()) <= pause;
    }

    @Override
    public long nextPause() {
        return absences.nextStart();
    }

    void enter(Ticket ticket, Standing standing) {
        ticket.standing = standing;
        journal.changed(ticket);
    }

    void occupy(Ticket ticket) {
        ticket.machine().inventory.take(ticket);
        parked.namesakes().countRun(ticket, 1);
        for (Machine machine : ticket.machines()) {
            machine.running = ticket;
            countApart(machine, 1);
        }
        scheduleEnd(ticket);
    }

    /** The policy has no post for a machine that takes no jobs, yet what runs there counts against its owner's caps. */
    private void countApart(Machine machine, int sign) {
        Ticket job = machine.running;
        if (job != null && !machine.taking) {
            dispatcher.countApart(job, machine, sign, ledger.clock());
        }
    }

    private void scheduleEnd(Ticket ticket) {
        Machine first = ticket.machine();
        if (!live) {
            completions.schedule(first.completion, stops.endOf(ticket, first.machineClass()));
        }
    }

    void vacate(Ticket ticket, boolean cutShort) {
        Machine first = ticket.machine();
        completions.schedule(first.completion, Agenda.NEVER);
        first.inventory.giveBack(ticket);
        parked.namesakes().countRun(ticket, -1);
        if (ticket.startedByAge()) {
            dispatcher.turnEnded(ticket, first.machineClass(), ledger.clock());
        }
        for (Machine machine : ticket.machines()) {
            countApart(machine, -1);
            machine.running = null;
            machine.busyTime += ledger.clock() - ticket.time();
            journal.changed(machine);
            if (machine.post != null) {
                machine.post.freed(cutShort, ledger.clock());
            }
        }
        if (!ticket.needs().resources().isEmpty()) {
            dispatcher.resourcesFreed(first, ledger.clock());
        }
        ticket.standing = Standing.Held.PLAIN;
    }

    /** Puts new machines to work, and lets go the held jobs that they can run. */
    List<Machine> add(List<PoolStore.MachineEntry> entries) {
        boolean wider = false;
        List<Machine> machines = new ArrayList<>();
        for (PoolStore.MachineEntry entry : entries) {
            Machine machine = fleet.make(entry);
            int widest = fleet.widestLike(machine);
            fleet.add(machine, false);
            machines.add(machine);
            machine.post = dispatcher.add(machine, Dispatcher.Outlook.NONE);
            if (live) {
                machine.post.freed(false, ledger.clock());
            }
            journal.changed(machine);
            wider |= fleet.widestLike(machine) > widest;
        }
        if (wider || (!machines.isEmpty() && parked.awaitsChosenWorker())) {
            parked.release(fleet);
        }
        return machines;
    }

    void drain(Machine machine) {
        machine.draining = true;
        journal.changed(machine);
        if (machine.taking) {
            retire(machine);
        }
    }

    /** The machine stays, and takes jobs once it is {@linkplain #setAside given back} to the policy. */
    void undrain(Machine machine) {
        machine.draining = false;
        journal.changed(machine);
    }

    /** Takes a machine that is not draining from the policy for a while, or gives it back. */
    void setAside(Machine machine, boolean aside) {
        if (machine.taking && aside) {
            retire(machine);
        } else if (!machine.taking && !aside) {
            int widest = fleet.widestLike(machine);
            countApart(machine, -1);
            fleet.setTaking(machine, true);
            Ticket running = machine.running;
            long end = running == null
                    ? 0
                    : Math.max(ledger.clock(), running.time() + running.expectedTime(machine.machineClass()));
            Progress.Current run = running == null ? null : running.current();
            long wake = run != null && run.safeUntil() > ledger.clock() ? Math.min(end + 1, run.safeUntil()) : end + 1;
            machine.post = dispatcher.add(
                    machine, running == null ? Dispatcher.Outlook.NONE : new Dispatcher.Outlook(end, wake, 0));
            if (running == null) {
                machine.post.freed(false, ledger.clock());
            }
            if (fleet.widestLike(machine) > widest || parked.awaitsChosenWorker()) {
                parked.release(fleet);
            }
        }
        journal.changed(machine);
    }

    /** Displaces the jobs that waited for the machine. If it drains, most entries need no change, since their queue's number is now void. */
    private void retire(Machine machine) {
        fleet.setTaking(machine, false);
        countApart(machine, 1);
        Dispatcher.Post post = requireNonNull(machine.post);
        machine.post = null;
        List<Ticket> displaced = post.drain(ledger.clock());
        // A class's queue may bear the number of a machine that is set aside, and so come back with it.
        boolean mayReturn =
                !displaced.isEmpty() && fleet.machines().stream().anyMatch(other -> !other.taking && !other.draining);
        for (Ticket ticket : displaced) {
            ticket.standing =
                    new Standing.Queued(PoolStore.NO_MACHINE, ticket.time(), ticket.stage() == Stage.DUE, null);
            parked.displace(ticket);
            if (ticket.slots() > 1 || ticket.avoidsAny() || mayReturn) {
                // Its queue may live on or come back.
                journal.changed(ticket);
            }
        }
    }
}
