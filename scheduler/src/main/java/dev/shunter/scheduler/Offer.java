package dev.shunter.scheduler;

import java.util.HashSet;
import java.util.List;

/** The machines that a worker brings to a live pool. */
public record Offer(String worker, String machineClass, List<String> machines) {
    public Offer {
        Limits.checkName("the worker's id", worker);
        Limits.checkName("the class's name", machineClass);
        machines = List.copyOf(machines);
        machines.forEach(name -> Limits.checkName("a machine's name", name, Limits.MACHINE_NAME_BYTES));
        if (machines.isEmpty() || new HashSet<>(machines).size() < machines.size()) {
            throw new IllegalArgumentException("a worker must offer at least one machine, and each only once");
        }
    }
}
