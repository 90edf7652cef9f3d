package dev.shunter.scheduler;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Event.Membership;
import dev.shunter.scheduler.Refusal.Reason;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How machines come and go. Those that go together are all drained first, so none inherits another's jobs. */
final class Roster {
    /** Also the next machine's number. */
    int joined;

    private final JobFlow flow;
    private final Fleet fleet;
    private final Ledger ledger;

    Roster(JobFlow flow, Ledger ledger, int joined) {
        this.flow = flow;
        this.fleet = flow.fleet;
        this.ledger = ledger;
        this.joined = joined;
    }

    void declare(MachineGroup group) {
        for (int i = 0; i < group.count(); i++) {
            fleet.add(entry(group.machine(i), group.machineClass(), ""));
        }
    }

    void join(Offer offer) {
        List<String> names = offer.machines().stream()
                .filter(name -> named(List.of(name), offer.worker()).isEmpty())
                .toList();
        List<Machine> replaced = named(names, null);
        if (offer.again() && !replaced.isEmpty()) {
            throw new Refusal(Reason.NAME_TAKEN, "another worker now holds the machine '" + replaced.get(0).name + "'");
        }
        if (fleet.machines().size() - replaced.size() + names.size() > Limits.MACHINES) {
            throw new Refusal(Reason.LIMIT, "the pool would have more than " + Limits.MACHINES + " machines");
        }
        remove(replaced, Membership.REPLACED);
        for (String name : names) {
            flow.addMachine(entry(name, offer.machineClass(), offer.worker()));
            announce(requireNonNull(fleet.named(name)), Membership.JOINED);
        }
    }

    void drain(List<Machine> machines) {
        for (Machine machine : machines) {
            if (!machine.draining) {
                flow.drainMachine(machine);
            }
            announce(machine, Membership.DRAINING);
        }
        remove(machines.stream().filter(machine -> machine.running == null).toList(), Membership.LEFT);
    }

    void remove(List<Machine> machines, Membership cause) {
        machines.stream().filter(machine -> !machine.draining).forEach(flow::drainMachine);
        for (Machine machine : machines) {
            fleet.remove(machine);
            flow.journal.gone(machine);
            ledger.machinesLost += cause == Membership.LOST ? 1 : 0;
            announce(machine, cause);
            if (machine.running != null) {
                flow.endRun(machine.running, null);
            }
        }
    }

    /** Those of the machines that are present and, if a worker is given, held by it. */
    List<Machine> named(List<String> names, @Nullable String worker) {
        return names.stream()
                .distinct()
                .flatMap(name -> Stream.ofNullable(fleet.named(name)))
                .filter(machine -> worker == null || machine.worker.equals(worker))
                .toList();
    }

    private PoolStore.MachineEntry entry(String name, String machineClass, String worker) {
        return new PoolStore.MachineEntry(
                joined++, name, machineClass, worker, false, ledger.clock, 0, Agenda.NEVER, 0);
    }

    private void announce(Machine machine, Membership change) {
        ledger.emit(new Event.MachineChanged(machine.name, machine.kind.name, machine.worker, change));
    }
}
