package dev.shunter.cli.live;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.Requests;
import dev.shunter.client.Cluster;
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
            MachineNames names = new MachineNames(cluster, pool);
            List<String> machines = workers.stream()
                    .map(name -> names.of(name).get(0))
                    .distinct()
                    .toList();
            return Requests.changeMachines(cluster, pool, new ResumeWorkers(pool, machines), machines, "resumed");
        }
    }
}
