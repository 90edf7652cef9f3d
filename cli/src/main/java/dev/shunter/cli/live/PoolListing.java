package dev.shunter.cli.live;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.RouterWatch;
import dev.shunter.cli.output.Table;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.Json;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.client.text.Figures;
import dev.shunter.schemas.MachineStatus;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.PoolTotals;
import dev.shunter.schemas.Topic;
import dev.shunter.schemas.WorkerStatus;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The newest status of each pool, as tables or as JSON. */
final class PoolListing {
    @Option(names = "--json", description = "Print one JSON object.")
    boolean json;

    @Option(names = "--all", description = "Include the pools that have closed.")
    boolean all;

    @Mixin
    ClusterOptions kafka;

    /** Returns the exit status. */
    int show(@Nullable String pool, boolean withMachines) {
        try (Cluster cluster = kafka.connect()) {
            cluster.askForRouter();
            Map<String, PoolReport> pools = pool == null
                    ? PoolStatuses.newest(cluster, null)
                    : new TreeMap<>(Map.of(pool, PoolStatuses.of(cluster, pool)));
            int known = pools.size();
            pools.values()
                    .removeIf(report -> pool == null && !all && report.status().getPhase() == Phase.CLOSED);
            if (json) {
                Terminal.printJson(Json.object(
                        "pools",
                        pools.values().stream().map(PoolReport::received).toList()));
            } else if (pools.isEmpty()) {
                Terminal.print("No pool is open."
                        + (known == 0 ? " One opens at its first worker or job." : " --all shows the closed ones."));
            } else {
                printPools(pools.values());
                if (withMachines) {
                    printMachines(pools.values());
                    printWorkers(pools.values());
                    printLacks(pools.values());
                    pools.values().stream()
                            .filter(report -> report.machines()
                                    > report.status().getMachines().size())
                            .forEach(report ->
                                    Terminal.note("pool " + report.status().getPool()
                                            + " has more machines than are listed; raise max.message.bytes of "
                                            + cluster.name(Topic.STATUS)));
                }
            }
            return RouterWatch.warnIfNone(cluster);
        }
    }

    private static void printPools(Collection<PoolReport> pools) {
        Table table = new Table(
                "POOL",
                "MODE",
                "POLICY",
                "PHASE",
                "MACHINES",
                "RUNNING",
                "QUEUED",
                "HELD",
                "SUCCEEDED",
                "FAILED",
                "CANCELLED");
        for (PoolReport report : pools) {
            PoolStatus pool = report.status();
            PoolTotals totals = pool.getTotals();
            table.add(
                    pool.getPool(),
                    pool.getSettings().getMode(),
                    pool.getSettings().getPolicy(),
                    pool.getPhase(),
                    report.machines(),
                    report.running(),
                    report.queued(),
                    report.held(),
                    totals.getSucceeded(),
                    totals.getFailed() + totals.getTimedOut(),
                    totals.getCancelled());
        }
        table.print();
    }

    private static void printMachines(Collection<PoolReport> pools) {
        if (pools.stream().allMatch(pool -> pool.status().getMachines().isEmpty())) {
            return;
        }
        Table table = new Table("POOL", "MACHINE", "CLASS", "STATE", "QUEUED", "JOB");
        for (PoolReport report : pools) {
            PoolStatus pool = report.status();
            Set<String> aside = report.machinesSetAside();
            for (MachineStatus machine : pool.getMachines()) {
                String state = machine.getDraining()
                        ? "draining"
                        : aside.contains(machine.getMachine()) ? "set aside" : machine.getBusy() ? "busy" : "idle";
                table.add(
                        pool.getPool(),
                        machine.getMachine(),
                        machine.getMachineClass(),
                        state,
                        machine.getWaiting(),
                        requireNonNullElse(machine.getJob(), ""));
            }
        }
        Terminal.print("");
        table.print();
    }

    private static void printLacks(Collection<PoolReport> pools) {
        pools.stream().filter(pool -> !pool.lacks().isEmpty()).forEach(pool -> {
            Terminal.print("");
            Terminal.print("The held jobs of pool " + pool.status().getPool() + " need "
                    + String.join("; ", pool.lacks()) + ".");
        });
    }

    private static void printWorkers(Collection<PoolReport> pools) {
        if (pools.stream().allMatch(pool -> pool.troubledWorkers().isEmpty())) {
            return;
        }
        Table table = new Table("POOL", "WORKER", "STATE", "SUCCEEDED", "FAILED", "SET ASIDE BECAUSE");
        for (PoolReport report : pools) {
            long now =
                    (System.currentTimeMillis() - report.status().getOpenedAt().toEpochMilli()) * 1000;
            for (WorkerStatus worker : report.troubledWorkers()) {
                String next = worker.getState().equals("failing")
                        ? "; next try in " + Figures.duration(Math.ceil(Math.max(0, worker.getBackAt() - now) / 1e6))
                        : "";
                table.add(
                        report.status().getPool(),
                        worker.getName(),
                        worker.getState(),
                        worker.getSucceeded(),
                        worker.getFailed(),
                        requireNonNullElse(worker.getReason(), "") + next);
            }
        }
        Terminal.print("");
        table.print();
    }
}
