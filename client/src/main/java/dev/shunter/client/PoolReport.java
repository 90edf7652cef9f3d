package dev.shunter.client;

import dev.shunter.schemas.MachineStatus;
import dev.shunter.schemas.PoolDetails;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.WorkerStatus;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** A record of the status topic, with the figures that follow from it. */
public record PoolReport(Received received) {
    public PoolStatus status() {
        return (PoolStatus) received.record();
    }

    /** Jobs, and not machines. */
    public long running() {
        return received.details() instanceof PoolDetails details
                ? details.getRunning()
                : status().getMachines().stream().filter(MachineStatus::getBusy).count();
    }

    public long queued() {
        return status().getUnfinished() - status().getHeld() - running();
    }

    /** Those that are set aside, and then those on which jobs have failed. */
    public List<WorkerStatus> troubledWorkers() {
        return received.details() instanceof PoolDetails details ? details.getWorkers() : List.of();
    }

    public List<WorkerStatus> workersSetAside() {
        return troubledWorkers().stream()
                .filter(worker -> worker.getReason() != null)
                .toList();
    }

    public Set<String> machinesSetAside() {
        return workersSetAside().stream()
                .flatMap(worker -> worker.getMachines().stream())
                .collect(Collectors.toSet());
    }

    /** The router knows a worker only by an id, and people know it by what its machines' names begin with. */
    public static String workerName(String machine) {
        return machine.replaceFirst("(?<=.)-\\d+$", "");
    }
}
