package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Basis;
import dev.shunter.scheduler.Driver;
import dev.shunter.scheduler.JobView;
import dev.shunter.scheduler.LearntEstimate;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.OwnerView;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.PoolView;
import dev.shunter.scheduler.QueueView;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.engine.dependencies.Tallies;
import dev.shunter.scheduler.engine.health.Quarantine;
import dev.shunter.scheduler.learning.Forecast;
import dev.shunter.scheduler.learning.Learner;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A pool's parts, put together. It saves them, and builds them again from what it saved. */
public final class Engine {
    private final Fleet fleet = new Fleet();
    private final Journal journal = new Journal();
    private final Parked parked;
    private final Ledger ledger;
    private final JobTable jobs;
    private final Tallies tallies;
    private final Learner learner;
    private final Placement placement;
    private final JobFlow flow;
    private final JobChanger changes;
    private final Sweeper sweeper;
    private final Quarantine quarantine;
    private final Roster roster;
    private final Absences absences;
    private final Maintenance maintenance;
    private final JobRules rules = new JobRules(journal::changed);

    public Engine(PoolStore.Header header, Driver driver, Function<Orders, Dispatcher> policy) {
        this.ledger = new Ledger(header, driver.listener());
        this.jobs = new JobTable(header.settings());
        this.learner = new Learner(journal::changed, this::revised);
        this.tallies = new Tallies(journal::changed, id -> jobs.get(id) != null, driver.archive());
        this.parked = new Parked(tallies, journal::changed, driver.timeZero());
        this.absences = new Absences(journal::changed, driver.timeZero());
        this.placement = new Placement(
                header.settings().live(), ledger, fleet, journal, parked, absences, learner, jobs, policy);

        this.flow = new JobFlow(ledger, jobs, journal, placement, tallies);
        this.changes = new JobChanger(ledger, jobs, journal, placement, flow, absences, rules);
        this.sweeper = new Sweeper(jobs, changes, journal::changed);

        this.roster = new Roster(flow, placement, fleet, ledger, journal, absences, header.machinesJoined());
        this.quarantine = roster.quarantine();
        this.maintenance = new Maintenance(fleet, absences, placement, quarantine, ledger);
    }

    private void revised(Forecast forecast) {
        placement.dispatcher().revised(forecast, ledger.clock());
    }

    public Ledger ledger() {
        return ledger;
    }

    public Fleet fleet() {
        return fleet;
    }

    public JobFlow flow() {
        return flow;
    }

    public JobChanger changes() {
        return changes;
    }

    public Sweeper sweeper() {
        return sweeper;
    }

    public HandedJobs handed() {
        return placement.handed();
    }

    public Roster roster() {
        return roster;
    }

    public Quarantine quarantine() {
        return quarantine;
    }

    public Absences absences() {
        return absences;
    }

    public Maintenance maintenance() {
        return maintenance;
    }

    public JobRules rules() {
        return rules;
    }

    public void setStopCost(long time) {
        placement.stops().set(new Note.StopCost(time, true, 0));
    }

    public List<LearntEstimate> estimates() {
        return learner.estimates();
    }

    public List<LearntEstimate> takeRevisedEstimates() {
        return learner.takeRevisedEstimates();
    }

    /** For a pool that has closed. A replay's view keeps its machines, and the store keeps nothing. */
    public void forgetAll() {
        fleet.machines().forEach(journal::gone);
        learner.forgetAll();
        absences.forgetAll();
        journal.removeNotes();
    }

    public PoolView view(PoolStore.Header header) {
        // A class's queue is shared out evenly, so that the machines' queues add up to it.
        Map<String, List<Machine>> taking = fleet.machines().stream()
                .filter(machine -> machine.taking)
                .collect(Collectors.groupingBy(Machine::machineClass));
        Map<String, Integer> seen = new HashMap<>();
        List<PoolView.MachineView> machines = new ArrayList<>();
        for (Machine machine : fleet.machines()) {
            int waiting = machine.outlook().waiting() + machine.handed.size();
            int shared = !machine.taking ? 0 : placement.dispatcher().waitingFor(machine.machineClass());
            if (shared > 0) {
                int among = requireNonNull(taking.get(machine.machineClass())).size();
                waiting += (shared + among - seen.merge(machine.machineClass(), 1, Integer::sum)) / among;
            }
            machines.add(machine.view(waiting, ledger.clock()));
        }
        return new PoolView(
                header,
                jobs.size(),
                parked.held(),
                List.copyOf(machines),
                quarantine.view(),
                parked.lacks(),
                parked.conditional(),
                jobs.argumentChars(),
                fleet.sizes());
    }

    public Note.Shares shares() {
        return placement.dispatcher().shares();
    }

    public void share(Note.Shares shares) {
        placement.dispatcher().share(shares, ledger.clock());
    }

    public List<QueueView> queues() {
        return placement.dispatcher().queues();
    }

    public List<OwnerView> owners(int most) {
        Map<String, List<Ticket>> running = fleet.machines().stream()
                .flatMap(machine -> Stream.ofNullable(machine.running))
                .distinct()
                .collect(Collectors.groupingBy(Ticket::owner));
        Map<String, Integer> slots = new HashMap<>();
        running.forEach((owner, tickets) ->
                slots.put(owner, tickets.stream().mapToInt(Ticket::slots).sum()));
        Comparator<String> byUse = Comparator.<String>comparingInt(owner -> -slots.getOrDefault(owner, 0))
                .thenComparingInt(owner -> -jobs.countOf(owner))
                .thenComparing(Comparator.naturalOrder());
        return Stream.concat(jobs.owners().stream().sorted(byUse).limit(most), shares().owners().keySet().stream())
                .distinct()
                .sorted(byUse)
                .map(owner -> {
                    List<Ticket> runs = running.getOrDefault(owner, List.of());
                    return new OwnerView(
                            owner,
                            shares().of(owner),
                            slots.getOrDefault(owner, 0),
                            runs.stream()
                                    .mapToLong(run -> run.needs().resources().amountOf(Resources.GPUS))
                                    .sum(),
                            runs.size(),
                            jobs.countOf(owner) - runs.size(),
                            placement.dispatcher().behindIn(owner));
                })
                .toList();
    }

    public @Nullable JobView view(String job) {
        Ticket ticket = jobs.get(job);
        if (ticket == null) {
            return null;
        }
        String place = null;
        String machineClass = null;
        Dispatcher.Place queue = ticket.place();
        if (queue != null) {
            place = queue.name();
            machineClass = queue.machineClass();
        } else if (ticket.isRunning() || ticket.standing instanceof Standing.Handed) {
            machineClass = ticket.machine().machineClass();
            place = ticket.isRunning() ? ticket.machine().name() : machineClass;
        }
        long expectedTime = 0;
        if (machineClass != null
                && placement.timing().basis(ticket, machineClass).source() != Basis.Source.GUESS) {
            expectedTime = ticket.expectedTime(machineClass);
        }
        String array = ticket.ties().array();
        return new JobView(
                placement.current(ticket.job()),
                ticket.stage(),
                ticket.attempt,
                place,
                ticket.time(),
                expectedTime,
                ticket.awaited(),
                array == null ? null : tallies.find(array),
                ticket.holdReason(),
                ticket.progress);
    }

    /** Writes what has changed since the last call or since {@link #restore}. The first call writes everything. */
    public void save(PoolStore store) {
        if (!journal.isRecording()) {
            journal.startRecording();
            fleet.machines().forEach(journal::changed);
            jobs.tickets().forEach(journal::changed);
        }
        journal.writeTo(store);
    }

    public void restore(List<PoolStore.MachineEntry> machines, List<PoolStore.JobEntry> entries, List<Note> notes) {
        Dispatcher dispatcher = placement.dispatcher();
        // A policy's turns are in its queues, and those depend on its shares.
        for (Note note : notes.stream()
                .sorted(Comparator.comparing((Note note) -> note instanceof Note.Turn)
                        .thenComparing(note -> !(note instanceof Note.Shares)))
                .toList()) {
            journal.restored(note);
            learner.restore(note);
            dispatcher.restore(note);
            absences.restore(note);
            if (note instanceof Note.Rules saved) {
                rules.restore(saved);
            } else if (note instanceof Note.Worker worker) {
                quarantine.restore(worker);
            } else if (note instanceof Note.Tally tally) {
                tallies.restore(tally);
            } else if (note instanceof Note.Verdict verdict) {
                parked.dependents().restore(verdict);
            } else if (note instanceof Note.Throttle throttle) {
                parked.throttles().restore(throttle);
            } else if (note instanceof Note.StopCost cost) {
                placement.stops().restore(cost);
            }
        }
        List<PoolStore.MachineEntry> inOrder = machines.stream()
                .sorted(Comparator.comparingInt(PoolStore.MachineEntry::number))
                .toList();
        Map<Integer, Machine> byNumber = new HashMap<>();
        for (PoolStore.MachineEntry entry : inOrder) {
            Machine machine = fleet.make(entry);
            fleet.add(machine, quarantine.isAside(entry.worker()) || absences.pauseOf(machine.workerName()) != null);
            byNumber.put(entry.number(), machine);
        }
        List<Ticket> waiting = new ArrayList<>();
        List<Ticket> handed = new ArrayList<>();
        for (PoolStore.JobEntry entry : entries) {
            Ticket ticket = new Ticket(entry, number -> requireNonNull(byNumber.get(number)));
            jobs.add(ticket);
            parked.namesakes().add(ticket);
            parked.dependents().track(ticket, ticket.job().ties().after(), ticket.awaits);
            placement.timing().restored(ticket);
            if (ticket.isAdmitted()) {
                parked.throttles().admit(ticket);
            }
            if (ticket.isRunning()) {
                placement.occupy(ticket);
            } else if (ticket.standing instanceof Standing.Handed) {
                handed.add(ticket);
            } else {
                waiting.add(ticket);
            }
        }
        handed.sort(Comparator.comparingLong(Ticket::time));
        handed.forEach(handed()::add);
        for (PoolStore.MachineEntry entry : inOrder) {
            Machine machine = requireNonNull(byNumber.get(entry.number()));
            if (machine.taking) {
                machine.post = dispatcher.add(machine, new Dispatcher.Outlook(entry.freeAt(), entry.wakeAt(), 0));
            }
        }
        for (Ticket ticket : waiting) {
            if (ticket.standing instanceof Standing.Queued queued && queued.queue() != PoolStore.NO_MACHINE) {
                ticket.standing = queued.at(dispatcher.restore(ticket, ledger.clock()));
            }
            if (!ticket.awaits.isEmpty()) {
                parked.dependents().add(ticket, ticket.awaits);
            } else if (ticket.setbacks.waitsFor() != null) {
                parked.follow(ticket);
            } else if (ticket.standing instanceof Standing.Held held && held.reason() != null) {
                parked.hold(ticket, held.reason());
            } else if (ticket.stage() == PoolStore.Stage.HELD && !fleet.canRun(ticket.job())) {
                parked.hold(ticket);
            } else if (ticket.place() == null) {
                parked.displace(ticket);
            }
        }
        for (Note note : notes) {
            if (note instanceof Note.Sweep sweep) {
                sweeper.restore(sweep);
            }
        }
        journal.startRecording();
    }
}
