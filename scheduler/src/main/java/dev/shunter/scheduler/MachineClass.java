package dev.shunter.scheduler;

import java.util.ArrayList;
import java.util.List;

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

    /** Enters every machine that could be among the auction's best two. */
    void bid(Auction auction) {
        for (Machine machine : machines) {
            auction.consider(machine);
        }
    }
}
