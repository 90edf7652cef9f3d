package dev.shunter.cli.live;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.Requests;
import dev.shunter.client.Cluster;
import dev.shunter.client.PoolReport;
import dev.shunter.client.PoolStatuses;
import dev.shunter.schemas.MachineStatus;
import dev.shunter.schemas.ResumeWorkers;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "resume",
        description = "Puts back workers that were set aside, at once and with a clean slate.",
        footer = "  shunter pool resume build node7")
final class ResumeCommand implements Callable<Integer> {
    @Parameters(index = "0", paramLabel = "POOL", description = "The pool's name.")
    String pool;

    @Parameters(
            index = "1..*",
            arity = "1..*",
            paramLabel = "WORKER",
            description = "As 'shunter status' names it, or any of its machines.")
    List<String> workers;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        try (Cluster cluster = kafka.connect()) {
            PoolReport report = PoolStatuses.newest(cluster, pool).get(pool);
            List<String> present = report == null
                    ? List.of()
                    : report.status().getMachines().stream()
                            .map(MachineStatus::getMachine)
                            .toList();
            List<String> machines = workers.stream()
                    .map(name -> machineOf(name, present))
                    .distinct()
                    .toList();
            return Requests.changeMachines(cluster, pool, new ResumeWorkers(pool, machines), machines, "resumed");
        }
    }

    /** A name that is neither a worker's nor a machine's is left for the router to refuse. */
    private static String machineOf(String name, List<String> present) {
        return present.stream()
                .filter(machine -> PoolReport.workerName(machine).equals(name))
                .findFirst()
                .orElse(name);
    }
}
