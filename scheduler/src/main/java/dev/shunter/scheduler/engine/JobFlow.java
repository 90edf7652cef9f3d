package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Event.Occasion;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.PoolStore.Stage;
import dev.shunter.scheduler.PoolView;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.queues.Agenda;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Moves jobs through the stages that {@link Pool} lists. Which job starts where is the {@link Dispatcher}'s business. */
public final class JobFlow implements Orders {
    private static final Result SUCCESS = new Result(Result.Kind.SUCCEEDED, null, "");
    private static final Result CANCELLATION = new Result(Result.Kind.CANCELLED, null, "");
    private static final Result CLOSED_WHILE_HELD =
            new Result(Result.Kind.CANCELLED, null, "shunter: the pool was closed while no machine could run this job");

    private final boolean live;
    private final Ledger ledger;
    private final Fleet fleet;
    private final Journal journal;
    private final JobTable jobs;
    private final Dispatcher dispatcher;
    private final Agenda<Machine> completions = new Agenda<>();

    /** Jobs that no present machine can run. */
    private final NavigableSet<Ticket> held = byArrival();

    /** Jobs that are about to get a machine, one in each step, since there may be a million of them. */
    private final NavigableSet<Ticket> displaced = byArrival();

    public JobFlow(
            PoolSettings settings, Ledger ledger, Fleet fleet, Journal journal, Function<Orders, Dispatcher> policy) {
        this.live = settings.live();
        this.ledger = ledger;
        this.fleet = fleet;
        this.journal = journal;
        this.jobs = new JobTable(settings);
        this.dispatcher = policy.apply(this);
    }

    public int unfinished() {
        return jobs.size();
    }

    public int held() {
        return held.size();
    }

    public void arrive(Job job) {
        jobs.checkRoomFor(job);
        Ticket ticket = new Ticket(ledger.accept(job), job);
        jobs.add(ticket);
        place(ticket, Occasion.ARRIVED);
    }

    public @Nullable Cost quote(Job job) {
        return fleet.canRun(job) ? dispatcher.quote(job, ledger.clock()) : null;
    }

    /** When the next step is due, or {@link Agenda#NEVER}. */
    public long nextStep() {
        return displaced.isEmpty() ? Math.min(completions.firstTime(), dispatcher.nextStep()) : ledger.clock();
    }

    /** Does the next thing that is due by this time, if there is one. At one instant, completions go before starts. */
    public boolean step(long until) {
        Ticket ticket = displaced.pollFirst();
        if (ticket != null) {
            place(ticket, ticket.stage == Stage.HELD ? Occasion.MACHINE_JOINED : Occasion.MACHINE_LEFT);
            return true;
        }
        long end = completions.firstTime();
        long turn = dispatcher.nextStep();
        if (end != Agenda.NEVER && end <= Math.min(turn, until)) {
            ledger.advanceTo(end);
            endRun(requireNonNull(completions.first().running), SUCCESS);
            return true;
        }
        // In a replay, more jobs may arrive at this very instant, and they go before its starts.
        if (turn < until || (turn == until && live)) {
            ledger.advanceTo(turn);
            dispatcher.step(ledger.clock());
            return true;
        }
        return false;
    }

    private void place(Ticket ticket, Occasion occasion) {
        journal.changed(ticket);
        if (fleet.canRun(ticket.job())) {
            ticket.place = dispatcher.admit(ticket, occasion, ledger.clock());
            return;
        }
        if (occasion != Occasion.MACHINE_JOINED) {
            ledger.emit(new Event.Held(ticket.job(), ticket.attempt));
        }
        ticket.stage = Stage.HELD;
        held.add(ticket);
    }

    @Override
    public void assign(
            Ticket ticket, Machine machine, Occasion occasion, long earliestStart, Cost cost, @Nullable Cost runnerUp) {
        ticket.machine = machine;
        enter(ticket, Stage.QUEUED, earliestStart);
        ledger.emit(new Event.Assigned(ticket.job(), ticket.attempt, occasion, earliestStart, cost, runnerUp));
    }

    @Override
    public void markDue(Ticket ticket, long plannedStart) {
        enter(ticket, Stage.DUE, plannedStart);
    }

    @Override
    public void start(Ticket ticket, Machine machine) {
        ticket.place = null;
        enter(ticket, Stage.RUNNING, ledger.clock());
        occupy(machine, ticket);
        ledger.emit(new Event.Started(ticket.job(), ticket.attempt, ticket.run()));
    }

    @Override
    public void changed(Machine machine) {
        journal.changed(machine);
    }

    private void enter(Ticket ticket, Stage stage, long time) {
        ticket.stage = stage;
        ticket.time = time;
        journal.changed(ticket);
    }

    private void occupy(Machine machine, Ticket ticket) {
        ticket.machine = machine;
        machine.running = ticket;
        if (!live) {
            completions.schedule(
                    machine.completion, ticket.time + ticket.job().times().actual(machine.machineClass()));
        }
    }

    /** Takes a worker's word on a run. Returns the machines that this has freed: none, if that run is not under way. */
    public List<Machine> finish(String worker, String job, int attempt, Result result) {
        Ticket ticket = jobs.get(job);
        if (ticket == null
                || !ticket.isRunning()
                || ticket.attempt != attempt
                || !ticket.machine().worker().equals(worker)) {
            return List.of();
        }
        List<Machine> machines = List.of(ticket.machine());
        endRun(ticket, result);
        return machines;
    }

    /** Completes a running job or gives it another attempt. Without a result, its machine went away. */
    void endRun(Ticket ticket, @Nullable Result result) {
        Event.Run run = ticket.run();
        boolean succeeded = result != null && result.kind() == Result.Kind.SUCCEEDED;
        vacate(ticket, !succeeded);
        if (result != null && succeeded) {
            complete(ticket, run, result);
        } else if (ticket.stage == Stage.STOPPING) {
            complete(
                    ticket,
                    run,
                    result == null
                            ? CANCELLATION
                            : new Result(Result.Kind.CANCELLED, result.exitStatus(), result.output()));
        } else if (result == null || result.kind() == Result.Kind.CANCELLED) {
            // Not the job's fault, so it uses none of its retries.
            requeue(ticket, run, null, Occasion.MACHINE_LEFT);
        } else if (ticket.failures < ticket.job().launch().retries()) {
            ticket.failures++;
            requeue(ticket, run, result, Occasion.RETRIED);
        } else {
            complete(ticket, run, result);
        }
    }

    private void vacate(Ticket ticket, boolean cutShort) {
        Machine machine = ticket.machine();
        ticket.machine = null;
        machine.running = null;
        machine.busyTime += ledger.clock() - ticket.time;
        completions.schedule(machine.completion, Agenda.NEVER);
        journal.changed(machine);
        if (!machine.draining) {
            dispatcher.freed(machine, cutShort, ledger.clock());
        }
    }

    private void requeue(Ticket ticket, Event.Run run, @Nullable Result result, Occasion occasion) {
        ledger.countRequeue();
        ledger.emit(new Event.Requeued(ticket.job(), ticket.attempt++, run, result));
        place(ticket, occasion);
    }

    private void complete(Ticket ticket, Event.@Nullable Run run, Result result) {
        jobs.remove(ticket);
        journal.finished(ticket);
        ledger.complete(ticket.job(), result.kind());
        ledger.emit(new Event.Completed(ticket.job(), ticket.attempt, run, result));
    }

    public void cancel(String job) {
        Ticket ticket = jobs.get(job);
        if (ticket == null) {
            throw new Refusal(Refusal.Reason.UNKNOWN_JOB, "the pool has no unfinished job with this id");
        }
        if (ticket.isRunning()) {
            // The machine stays taken until its worker says that the job is gone.
            enter(ticket, Stage.STOPPING, ticket.time);
            ledger.emit(new Event.Stopped(ticket.job(), ticket.attempt, ticket.run()));
            return;
        }
        if (ticket.place != null) {
            ticket.place.leave(ledger.clock());
        }
        held.remove(ticket);
        displaced.remove(ticket);
        complete(ticket, null, CANCELLATION);
    }

    /** For a pool that is closing. There must be one. */
    public void cancelOneHeld() {
        complete(requireNonNull(held.pollFirst()), null, CLOSED_WHILE_HELD);
    }

    /** Puts a new machine to work. */
    Machine addMachine(PoolStore.MachineEntry entry) {
        boolean newClass = !fleet.has(entry.machineClass());
        Machine machine = fleet.add(entry);
        dispatcher.add(machine, Dispatcher.Outlook.NONE);
        if (live) {
            dispatcher.freed(machine, false, ledger.clock());
        }
        journal.changed(machine);
        if (newClass) {
            held.stream().filter(ticket -> fleet.canRun(ticket.job())).forEach(displaced::add);
            held.removeIf(ticket -> fleet.canRun(ticket.job()));
        }
        return machine;
    }

    /** Displaces the machine's waiting jobs. Their entries need no change, since the machine's tells their fate. */
    void drainMachine(Machine machine) {
        fleet.drain(machine);
        journal.changed(machine);
        for (Ticket ticket : dispatcher.drain(machine, ledger.clock())) {
            ticket.machine = null;
            ticket.place = null;
            displaced.add(ticket);
        }
    }

    /** Writes what has changed since the last call or since {@link #restore}. The first call writes everything. */
    public void save(PoolStore store) {
        if (!journal.isRecording()) {
            journal.startRecording();
            fleet.machines().forEach(journal::changed);
            jobs.tickets().forEach(journal::changed);
        }
        journal.writeTo(store, machine -> machine.entry(outlook(machine)));
    }

    public List<PoolView.MachineView> machineViews() {
        return fleet.machines().stream()
                .map(machine -> machine.view(outlook(machine), ledger.clock()))
                .toList();
    }

    private Dispatcher.Outlook outlook(Machine machine) {
        return machine.draining ? Dispatcher.Outlook.NONE : dispatcher.outlook(machine);
    }

    public void restore(List<PoolStore.MachineEntry> machines, List<PoolStore.JobEntry> entries) {
        List<PoolStore.MachineEntry> inOrder = machines.stream()
                .sorted(Comparator.comparingInt(PoolStore.MachineEntry::number))
                .toList();
        Map<Integer, Machine> byNumber = new HashMap<>();
        inOrder.forEach(entry -> byNumber.put(entry.number(), fleet.add(entry)));
        List<Ticket> waiting = new ArrayList<>();
        for (PoolStore.JobEntry entry : entries) {
            Ticket ticket = new Ticket(entry);
            jobs.add(ticket);
            Machine machine = byNumber.get(entry.machine());
            if (machine == null || (machine.draining && !ticket.isRunning())) {
                (ticket.stage == Stage.HELD && !fleet.canRun(ticket.job()) ? held : displaced).add(ticket);
            } else if (ticket.isRunning()) {
                occupy(machine, ticket);
            } else {
                ticket.machine = machine;
                waiting.add(ticket);
            }
        }
        for (PoolStore.MachineEntry entry : inOrder) {
            if (!entry.draining()) {
                dispatcher.add(
                        requireNonNull(byNumber.get(entry.number())),
                        new Dispatcher.Outlook(entry.freeAt(), entry.wakeAt(), 0));
            }
        }
        waiting.forEach(ticket -> ticket.place = dispatcher.restore(ticket, ledger.clock()));
        journal.startRecording();
    }

    private static NavigableSet<Ticket> byArrival() {
        return new TreeSet<>(Comparator.comparingLong(Ticket::arrival));
    }
}
