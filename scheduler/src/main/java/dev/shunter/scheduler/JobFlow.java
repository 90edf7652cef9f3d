package dev.shunter.scheduler;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Event.Occasion;
import dev.shunter.scheduler.PoolStore.Stage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Moves jobs through the stages that {@link Pool} lists, and keeps every index in step with them. */
final class JobFlow {
    final Fleet fleet = new Fleet();
    final Journal journal = new Journal();
    final JobTable jobs;
    /** Jobs that no present machine can run. */
    final NavigableSet<Ticket> held = byArrival();

    /** Jobs that are about to get a machine, one in each step, since there may be a million of them. */
    private final NavigableSet<Ticket> displaced = byArrival();

    private final boolean live;
    private final Ledger ledger;
    private final Agenda agenda = new Agenda();
    private final Dispatcher dispatcher;
    private final Auction auction;

    JobFlow(PoolSettings settings, Ledger ledger) {
        this.live = settings.live();
        this.ledger = ledger;
        this.jobs = new JobTable(settings);
        this.dispatcher = settings.policy() == Policy.ADAPTIVE
                ? new AdaptiveDispatcher(this)
                : new NominalDispatcher(settings, journal);
        this.auction = new Auction(fleet, dispatcher, settings.c());
    }

    void arrive(Job job) {
        jobs.checkRoomFor(job);
        Ticket ticket = new Ticket(ledger.accept(job), job);
        jobs.add(ticket);
        place(ticket, Occasion.ARRIVED);
    }

    @Nullable
    Cost quote(Job job) {
        Quote quote = auction.hold(job, ledger.clock);
        return quote == null ? null : quote.toCost();
    }

    /** When the next step is due, or {@link Agenda#NEVER}. */
    long nextStep() {
        Machine first = agenda.first();
        return !displaced.isEmpty() ? ledger.clock : first == null ? Agenda.NEVER : first.actsAt;
    }

    /** Does the next thing that is due by this time, if there is one. */
    boolean step(long until) {
        Ticket ticket = displaced.pollFirst();
        if (ticket != null) {
            place(ticket, ticket.stage == Stage.HELD ? Occasion.MACHINE_JOINED : Occasion.MACHINE_LEFT);
            return true;
        }
        Machine machine = agenda.first();
        // In a replay, more jobs may arrive at this very instant, and they go before its starts.
        if (machine == null || machine.actsAt > until || (machine.actsAt == until && !machine.completes && !live)) {
            return false;
        }
        ledger.clock = Math.max(ledger.clock, machine.actsAt);
        if (machine.completes) {
            endRun(requireNonNull(machine.running), Result.SUCCESS);
        } else {
            wake(machine);
        }
        return true;
    }

    private void place(Ticket ticket, Occasion occasion) {
        Quote quote = auction.hold(ticket.job, ledger.clock);
        journal.changed(ticket);
        if (quote == null) {
            if (occasion != Occasion.MACHINE_JOINED) {
                ledger.emit(new Event.Held(ticket.job, ticket.attempt));
            }
            ticket.stage = Stage.HELD;
            held.add(ticket);
            return;
        }
        Machine machine = assign(ticket, occasion, quote, auction.runnerUp());
        dispatcher.enqueue(ticket, machine, ledger.clock);
        changed(machine);
    }

    /** Takes a job from the queue that it waits in, for a machine that is about to start it. */
    void move(Ticket ticket, Quote to, Quote from) {
        withdraw(ticket);
        assign(ticket, Occasion.MOVED, to, from.toCost());
    }

    private Machine assign(Ticket ticket, Occasion occasion, Quote quote, @Nullable Cost runnerUp) {
        Machine machine = requireNonNull(quote.machine);
        ticket.placeOn(machine);
        ticket.stage = Stage.QUEUED;
        ticket.time = ledger.clock + quote.delay;
        ledger.emit(new Event.Assigned(ticket.job, ticket.attempt, occasion, ticket.time, quote.toCost(), runnerUp));
        return machine;
    }

    private void wake(Machine machine) {
        Ticket ticket = dispatcher.wake(machine, ledger.clock);
        if (ticket != null) {
            machine.running = ticket;
            ticket.stage = Stage.RUNNING;
            ticket.time = ledger.clock;
            journal.changed(ticket);
            ledger.emit(new Event.Started(ticket.job, ticket.attempt, ticket.run()));
        }
        changed(machine);
    }

    /** Completes a running job or gives it another attempt. Without a result, its machine went away. */
    void endRun(Ticket ticket, @Nullable Result result) {
        Event.Run run = ticket.run();
        Machine machine = requireNonNull(ticket.machine);
        ticket.machine = null;
        machine.running = null;
        machine.busyTime += ledger.clock - run.start();
        if (!machine.draining) {
            dispatcher.freed(machine, ledger.clock);
        }
        boolean succeeded = result != null && result.kind() == Result.Kind.SUCCEEDED;
        if (!succeeded) {
            dispatcher.abandoned(machine, ledger.clock);
        }
        changed(machine);
        if (result != null && succeeded) {
            complete(ticket, run, result);
        } else if (ticket.stage == Stage.STOPPING) {
            complete(
                    ticket,
                    run,
                    result == null
                            ? Result.CANCELLATION
                            : new Result(Result.Kind.CANCELLED, result.exitStatus(), result.output()));
        } else if (result == null || result.kind() == Result.Kind.CANCELLED) {
            // Not the job's fault, so it uses none of its retries.
            requeue(ticket, run, null, Occasion.MACHINE_LEFT);
        } else if (ticket.failures < ticket.job.launch().retries()) {
            ticket.failures++;
            requeue(ticket, run, result, Occasion.RETRIED);
        } else {
            complete(ticket, run, result);
        }
    }

    private void requeue(Ticket ticket, Event.Run run, @Nullable Result result, Occasion occasion) {
        ledger.requeued++;
        ledger.emit(new Event.Requeued(ticket.job, ticket.attempt++, run, result));
        place(ticket, occasion);
    }

    private void complete(Ticket ticket, Event.@Nullable Run run, Result result) {
        jobs.remove(ticket);
        journal.finished(ticket);
        ledger.complete(ticket.job, result.kind());
        ledger.emit(new Event.Completed(ticket.job, ticket.attempt, run, result));
    }

    /** The result is for a job that has not started. */
    void cancel(Ticket ticket, Result result) {
        if (ticket.isRunning()) {
            // The machine stays taken until its worker says that the job is gone.
            ticket.stage = Stage.STOPPING;
            journal.changed(ticket);
            ledger.emit(new Event.Stopped(ticket.job, ticket.attempt, ticket.run()));
        } else {
            withdraw(ticket);
            complete(ticket, null, result);
        }
    }

    /** Takes a waiting job out of wherever it waits. */
    private void withdraw(Ticket ticket) {
        Machine machine = ticket.machine;
        ticket.machine = null;
        if (machine == null) {
            held.remove(ticket);
            displaced.remove(ticket);
            return;
        }
        if (ticket.stage == Stage.DUE) {
            machine.due.remove(ticket);
            dispatcher.abandoned(machine, ledger.clock);
        } else {
            dispatcher.dequeue(ticket, machine);
        }
        changed(machine);
    }

    /** Puts a new machine to work. */
    void addMachine(PoolStore.MachineEntry entry) {
        boolean newClass = fleet.kind(entry.machineClass()) == null;
        Machine machine = fleet.add(entry);
        dispatcher.freed(machine, ledger.clock);
        changed(machine);
        if (newClass) {
            held.stream().filter(ticket -> fleet.canRun(ticket.job)).forEach(displaced::add);
            held.removeIf(ticket -> fleet.canRun(ticket.job));
        }
    }

    /** Displaces the machine's waiting jobs. Their entries need no change, since the machine's tells their fate. */
    void drainMachine(Machine machine) {
        fleet.drain(machine);
        List<Ticket> waiting = new ArrayList<>(machine.due);
        machine.queue.forEach(waiting::add);
        waiting.forEach(this::withdraw);
        displaced.addAll(waiting);
        machine.wakeAt = Agenda.NEVER;
        changed(machine);
    }

    /** Must follow every change to a machine, its queue or its running job. */
    void changed(Machine machine) {
        journal.changed(machine);
        machine.kind.changed(machine);
        long wake = dispatcher.nextWake(machine);
        Ticket running = machine.running;
        long end = live || running == null
                ? Agenda.NEVER
                : running.time + running.job.times().actual(machine.kind.name);
        agenda.schedule(machine, Math.min(end, wake), end != Agenda.NEVER && end <= wake);
    }

    void restore(List<PoolStore.MachineEntry> machines, List<PoolStore.JobEntry> entries) {
        Map<Integer, Machine> byNumber = new HashMap<>();
        machines.stream()
                .sorted(Comparator.comparingInt(PoolStore.MachineEntry::number))
                .forEach(entry -> byNumber.put(entry.number(), fleet.add(entry)));
        List<Ticket> due = new ArrayList<>();
        for (PoolStore.JobEntry entry : entries) {
            Ticket ticket = new Ticket(entry);
            jobs.add(ticket);
            Machine machine = byNumber.get(entry.machine());
            if (machine == null || (machine.draining && !ticket.isRunning())) {
                (ticket.stage == Stage.HELD && !fleet.canRun(ticket.job) ? held : displaced).add(ticket);
                continue;
            }
            ticket.placeOn(machine);
            if (ticket.isRunning()) {
                machine.running = ticket;
            } else if (ticket.stage == Stage.DUE) {
                due.add(ticket);
            } else {
                dispatcher.enqueue(ticket, machine, ledger.clock);
            }
        }
        due.sort(Comparator.comparingLong(ticket -> ticket.time));
        due.forEach(ticket -> requireNonNull(ticket.machine).due.add(ticket));
        fleet.machines().forEach(this::changed);
        journal.startRecording();
    }

    private static NavigableSet<Ticket> byArrival() {
        return new TreeSet<>(Comparator.comparingLong(ticket -> ticket.arrival));
    }
}
