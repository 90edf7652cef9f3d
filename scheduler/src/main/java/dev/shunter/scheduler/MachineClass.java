package dev.shunter.scheduler;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The machines of one class that take new jobs. */
final class MachineClass {
    final String name;
    private final List<Machine> machines = new ArrayList<>();

    MachineClass(String name) {
        this.name = name;
    }

    boolean isEmpty() {
        return machines.isEmpty();
    }

    void add(Machine machine) {
        machines.add(machine);
    }

    void remove(Machine machine) {
        machines.remove(machine);
    }

    /** The first machine, but for this one, that neither runs a job nor has one waiting. */
    @Nullable
    Machine firstIdle(Machine except) {
        for (Machine machine : machines) {
            if (machine.running == null && machine.queue.isEmpty() && machine != except) {
                return machine;
            }
        }
        return null;
    }

    /** Enters every machine that could be among the auction's best two. */
    void bid(Auction auction) {
        for (Machine machine : machines) {
            auction.consider(machine);
        }
    }
}
