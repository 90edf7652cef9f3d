package dev.shunter.scheduler;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.PoolStore.Stage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Moves jobs through the stages that {@link Pool} lists, and keeps every index in step with them. */
final class JobFlow {
    final Fleet fleet = new Fleet();
    final Journal journal = new Journal();
    final JobTable jobs;

    private final boolean live;
    private final Ledger ledger;
    private final Agenda agenda = new Agenda();
    private final Dispatcher dispatcher;
    private final Auction auction;

    JobFlow(PoolSettings settings, Ledger ledger) {
        this.live = settings.live();
        this.ledger = ledger;
        this.jobs = new JobTable(settings.maxJobs());
        this.dispatcher = new NominalDispatcher(settings, journal);
        this.auction = new Auction(fleet, dispatcher, settings.c());
    }

    void arrive(Job job) {
        jobs.checkRoomFor(job);
        Ticket ticket = new Ticket(ledger.accept(job), job);
        jobs.add(ticket);
        Quote quote = requireNonNull(auction.hold(job, ledger.clock));
        Machine machine = requireNonNull(quote.machine);
        ticket.placeOn(machine);
        ticket.stage = Stage.QUEUED;
        ticket.time = ledger.clock + quote.delay;
        ledger.emit(new Event.Assigned(
                job, ticket.attempt, Event.Occasion.ARRIVED, ticket.time, quote.toCost(), auction.runnerUp()));
        machine.queue.add(ticket);
        journal.changed(ticket);
        reschedule(machine);
    }

    /** Does the next thing that is due by this time, if there is one. */
    boolean step(long until) {
        Machine machine = agenda.first();
        // In a replay, more jobs may arrive at this very instant, and they go before its starts.
        if (machine == null || machine.actsAt > until || (machine.actsAt == until && !machine.completes && !live)) {
            return false;
        }
        ledger.clock = Math.max(ledger.clock, machine.actsAt);
        if (machine.completes) {
            complete(requireNonNull(machine.running), Result.SUCCESS);
        } else {
            wake(machine);
        }
        journal.changed(machine);
        reschedule(machine);
        return true;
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
    }

    private void complete(Ticket ticket, Result result) {
        Machine machine = requireNonNull(ticket.machine);
        machine.running = null;
        machine.busyTime += ledger.clock - ticket.time;
        jobs.remove(ticket);
        journal.finished(ticket);
        ledger.complete(ticket.job, result.kind());
        ledger.emit(new Event.Completed(ticket.job, ticket.attempt, ticket.run(), result));
    }

    private void reschedule(Machine machine) {
        long wake = dispatcher.nextWake(machine, ledger.clock);
        Ticket running = machine.running;
        long end = live || running == null
                ? Agenda.NEVER
                : running.time + running.job.times().actual(machine.kind.name);
        agenda.schedule(machine, Math.min(end, wake), end != Agenda.NEVER && end <= wake);
    }

    void restore(List<PoolStore.MachineEntry> machines, List<PoolStore.JobEntry> entries) {
        journal.startRecording();
        Map<Integer, Machine> byNumber = new HashMap<>();
        machines.stream()
                .sorted(Comparator.comparingInt(PoolStore.MachineEntry::number))
                .forEach(entry -> byNumber.put(entry.number(), fleet.add(entry)));
        List<Ticket> due = new ArrayList<>();
        for (PoolStore.JobEntry entry : entries) {
            Ticket ticket = new Ticket(entry);
            jobs.add(ticket);
            Machine machine = requireNonNull(byNumber.get(entry.machine()));
            ticket.placeOn(machine);
            if (ticket.isRunning()) {
                machine.running = ticket;
            } else if (ticket.stage == Stage.DUE) {
                due.add(ticket);
            } else {
                machine.queue.add(ticket);
            }
        }
        due.sort(Comparator.comparingLong(ticket -> ticket.time));
        due.forEach(ticket -> requireNonNull(ticket.machine).due.add(ticket));
        fleet.machines().forEach(this::reschedule);
    }
}
