package dev.shunter.client.requests;

import dev.shunter.client.pools.PoolReport;
import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.kafka.Cluster;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.MachineStatus;
import java.util.List;

/** Finds the machines that an operator means by a name, which may be a machine's or its worker's. */
public final class MachineNames {
    private final List<String> present;

    MachineNames(Cluster cluster, String pool) {
        PoolReport report = PoolStatuses.newest(cluster, pool).get(pool);
        this.present = report == null
                ? List.of()
                : report.status().getMachines().stream()
                        .map(MachineStatus::getMachine)
                        .toList();
    }

    /** Never empty: a name that is neither is left for the router to refuse. */
    List<String> of(String name) {
        List<String> machines = present.stream()
                .filter(machine -> WorkerNames.ofSlot(machine).equals(name))
                .toList();
        return machines.isEmpty() || present.contains(name) ? List.of(name) : machines;
    }
}
