package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Event.Membership;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Offer;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Refusal.Reason;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.engine.health.Quarantine;
import dev.shunter.scheduler.engine.health.Workers;
import dev.shunter.scheduler.queues.Agenda;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How machines come and go. Those that go together are all drained first, so none inherits another's jobs. */
public final class Roster implements Workers {
    private final JobFlow flow;
    private final Placement placement;
    private final Fleet fleet;
    private final Ledger ledger;
    private final Journal journal;
    private final Absences absences;
    private final Quarantine quarantine;
    private int joined;

    Roster(
            JobFlow flow,
            Placement placement,
            Fleet fleet,
            Ledger ledger,
            Journal journal,
            Absences absences,
            int joined) {
        this.absences = absences;
        this.quarantine = new Quarantine(this, ledger::clock, journal::changed);
        this.flow = flow;
        this.placement = placement;
        this.fleet = fleet;
        this.ledger = ledger;
        this.journal = journal;
        this.joined = joined;
    }

    /** Also the next machine's number. */
    public int joined() {
        return joined;
    }

    Quarantine quarantine() {
        return quarantine;
    }

    public void declare(MachineGroup group) {
        placement.add(IntStream.range(0, group.count())
                .mapToObj(i -> entry(
                        group.machine(i), group.machineClass(), group.worker(i), Set.of(), group.resources(), null))
                .toList());
    }

    public void join(Offer offer) {
        if (fleet.heldBy(offer.worker()).stream()
                .anyMatch(held -> !held.abilities().equals(offer.abilities())
                        || !Objects.equals(held.onlyFor(), offer.onlyFor()))) {
            throw new Refusal(Reason.INVALID, "this worker has joined with other abilities");
        }
        if (fleet.heldBy(offer.worker()).stream()
                .anyMatch(held -> !held.resources().equals(offer.resources())
                        || !(offer.resources().isEmpty() || held.machineClass().equals(offer.machineClass())))) {
            throw new Refusal(
                    Reason.INVALID, "this worker has joined with other resources, or with these in another class");
        }
        List<String> names = offer.machines().stream()
                .filter(name -> named(List.of(name), offer.worker()).isEmpty())
                .toList();
        List<Machine> replaced = named(names, null);
        for (Machine machine : replaced) {
            if (!offer.mayReplace(machine.worker()) && absences.hasPause(machine.workerName())) {
                // Told that its name is taken, it would join under another, and take jobs on a paused computer.
                throw new Refusal(
                        Reason.INVALID,
                        "the paused worker '" + machine.workerName()
                                + "' is still in the pool; try again once it has left or is lost");
            } else if (!offer.mayReplace(machine.worker())) {
                throw new Refusal(Reason.NAME_TAKEN, "another worker now holds the slot '" + machine.name() + "'");
            }
        }
        if (fleet.machines().size() - replaced.size() + names.size() > Limits.MACHINES) {
            throw new Refusal(Reason.LIMIT, "the pool would have more than " + Limits.MACHINES + " slots");
        }
        remove(replaced, Membership.REPLACED);
        placement
                .add(names.stream()
                        .map(name -> entry(
                                name,
                                offer.machineClass(),
                                offer.worker(),
                                offer.abilities(),
                                offer.resources(),
                                offer.onlyFor()))
                        .toList())
                .forEach(machine -> announce(machine, Membership.JOINED));
        if (!names.isEmpty()) {
            String name = fleet.heldBy(offer.worker()).get(0).workerName();
            absences.forgetLost(name);
            if (quarantine.isAside(offer.worker()) || absences.pauseOf(name) != null) {
                quarantine.apply(offer.worker());
            }
        }
    }

    /** Takes a worker's word on a run. */
    public void finish(String worker, String job, int attempt, Result told) {
        Ticket ticket = flow.running(worker, job, attempt);
        if (ticket == null) {
            return;
        }
        Result result = Stops.settle(ticket, told);
        List<Machine> machines = ticket.machines();
        if (!ticket.isCancelled() && Stops.causeOf(ticket, result) == null) {
            weigh(worker, ticket, result);
        }
        flow.endRun(ticket, result);
        placement.handed().beginNext(machines.get(0));
        letGo(machines);
    }

    private void weigh(String worker, Ticket ticket, Result result) {
        if (result.kind() == Result.Kind.SUCCEEDED) {
            quarantine.succeeded(worker, ticket.job());
        } else if (result.ranOutOfMemory()) {
            // It would have done so on any worker.
            return;
        } else if (result.kind() != Result.Kind.CANCELLED) {
            if (!couldNotStart(ticket, result)) {
                quarantine.failed(worker, ticket.job(), ticket.failures > 0);
            }
            ticket.avoid(Stream.concat(ticket.setbacks.failedOn().stream(), Stream.of(worker))
                    .toList());
        } else if (result.exitStatus() != null && quarantine.isUnwell(worker)) {
            // It ran, and may be what filled the disk. Uncounted, it would go on to fill every worker's.
            Losses.count(List.of(ticket));
        }
    }

    /** A job's own command, directory or user that is missing on a computer says nothing of its worker's health. A worker's own program that exits so does. */
    private static boolean couldNotStart(Ticket ticket, Result result) {
        Set<Ability> abilities = ticket.machine().abilities();
        boolean lacksUser = abilities.contains(Ability.USERS) && result.runTime() == null;
        return result.couldNotStart() && (abilities.contains(Ability.COMMANDS) || lacksUser);
    }

    @Override
    public boolean isPresent(String worker) {
        return fleet.workers().contains(worker);
    }

    @Override
    public List<String> machinesOf(String worker) {
        return fleet.heldBy(worker).stream().map(Machine::name).toList();
    }

    @Override
    public List<Peer> peersFor(Job job) {
        return fleet.machines().stream()
                .filter(machine -> fleet.wouldTake(machine, job))
                .map(machine -> machine.running == null
                        ? new Peer(machine.worker(), null, 0)
                        : new Peer(machine.worker(), machine.running.job(), machine.running.time()))
                .toList();
    }

    @Override
    public void setAside(String worker, boolean quarantined, @Nullable String why) {
        for (Machine machine : fleet.heldBy(worker)) {
            Note.Pause pause = absences.pauseOf(machine.workerName());
            boolean aside = quarantined || pause != null;
            String reason = pause == null ? why : pause.describe();
            if (!machine.draining) {
                placement.setAside(machine, aside);
            }
            ledger.emit(new Event.MachineChanged(
                    machine.name(),
                    machine.machineClass(),
                    worker,
                    aside ? Membership.SET_ASIDE : Membership.RESUMED,
                    reason));
        }
    }

    public void drain(List<String> names, @Nullable String worker) {
        if (worker == null) {
            names.stream()
                    .filter(name -> fleet.named(name) == null && absences.knows(name))
                    .findFirst()
                    .ifPresent(name -> {
                        throw new Refusal(
                                Reason.INVALID, "worker '" + name + "' is not present; 'pool remove' forgets it");
                    });
            fleet.allNamed(names);
        }
        List<Machine> machines = named(names, worker);
        for (Machine machine : machines) {
            if (!machine.draining) {
                placement.drain(machine);
            }
            announce(machine, Membership.DRAINING);
        }
        for (Machine machine : machines) {
            Ticket job = machine.running;
            if (job != null && job.job().traits().resumable() && job.stop() == null && Stops.objectionTo(job) == null) {
                placement.stop(job, new StopCause(StopCause.Reason.DRAIN, null));
            }
        }
        if (worker != null && !machines.isEmpty()) {
            absences.setLeaving(worker, true);
        }
        workersOf(machines).forEach(quarantine::shrank);
        letGo(machines);
    }

    /** Those of the machines that are draining and idle leave. */
    private void letGo(List<Machine> machines) {
        for (Machine machine : machines) {
            if (machine.draining && machine.running == null && !machine.gone) {
                remove(List.of(machine), Membership.LEFT);
            }
        }
    }

    public void leave(List<String> names, String worker) {
        List<Machine> machines = named(names, worker);
        // A simple worker may know only a wide job's first machine, and takes the others for idle. Those just drain.
        Map<Boolean, List<Machine>> going = machines.stream()
                .collect(Collectors.partitioningBy(
                        machine -> machine.running == null || machines.contains(machine.running.machine())));
        requireNonNull(going.get(false)).stream()
                .filter(machine -> !machine.draining)
                .forEach(placement::drain);
        if (!requireNonNull(going.get(false)).isEmpty()) {
            absences.setLeaving(worker, true);
        }
        remove(requireNonNull(going.get(true)), Membership.LEFT);
    }

    public void lose(String worker) {
        List<Machine> machines = fleet.heldBy(worker);
        remove(machines, Membership.LOST);
        if (!machines.isEmpty() && fleet.idsOf(machines.get(0).workerName()).isEmpty()) {
            absences.addLost(machines, ledger.clock());
        }
    }

    public void dismissAll() {
        remove(List.copyOf(fleet.machines()), Membership.DISMISSED);
    }

    private void remove(List<Machine> machines, Membership cause) {
        machines.stream().filter(machine -> !machine.draining).forEach(placement::drain);
        if (cause == Membership.LOST || cause == Membership.REPLACED) {
            machines.stream()
                    .flatMap(machine -> Stream.ofNullable(machine.running))
                    .distinct()
                    .collect(Collectors.groupingBy(ticket -> ticket.machine().worker()))
                    .values()
                    .forEach(Losses::count);
        }
        List<Machine> freed = new ArrayList<>();
        for (Machine machine : machines) {
            if (cause == Membership.LOST || cause == Membership.REPLACED) {
                endHandedRuns(machine);
            } else {
                placement.handed().takeBackAll(machine);
            }
            fleet.remove(machine);
            journal.gone(machine);
            if (cause == Membership.LOST) {
                ledger.countLostMachine();
            }
            announce(machine, cause);
            if (machine.running != null) {
                freed.addAll(machine.running.machines());
                flow.endRun(machine.running, null);
            }
        }
        for (String worker : workersOf(machines)) {
            quarantine.shrank(worker);
            if (absences.isLeaving(worker) && fleet.heldBy(worker).stream().noneMatch(machine -> machine.draining)) {
                absences.setLeaving(worker, false);
            }
        }
        letGo(freed);
    }

    /** Any job that a silent worker was handed may have run, so each has a start, and goes on with another attempt. */
    private void endHandedRuns(Machine machine) {
        while (!machine.handed.isEmpty()) {
            flow.endRun(requireNonNull(machine.running), null);
            Losses.add(requireNonNull(placement.handed().beginNext(machine)));
        }
    }

    private static List<String> workersOf(List<Machine> machines) {
        return machines.stream().map(Machine::worker).distinct().toList();
    }

    /** Those of the machines that are present and, if a worker is given, held by it. */
    private List<Machine> named(List<String> names, @Nullable String worker) {
        return names.stream()
                .distinct()
                .flatMap(name -> Stream.ofNullable(fleet.named(name)))
                .filter(machine -> worker == null || machine.worker().equals(worker))
                .toList();
    }

    private PoolStore.MachineEntry entry(
            String name,
            String machineClass,
            String worker,
            Set<Ability> abilities,
            Resources resources,
            @Nullable String onlyFor) {
        return new PoolStore.MachineEntry(
                joined++,
                name,
                machineClass,
                worker,
                false,
                ledger.clock(),
                0,
                Agenda.NEVER,
                0,
                abilities,
                resources,
                onlyFor,
                null);
    }

    private void announce(Machine machine, Membership change) {
        ledger.emit(new Event.MachineChanged(machine.name(), machine.machineClass(), machine.worker(), change, null));
    }
}
