package dev.shunter.cli.pools;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.json.JsonText;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.output.Table;
import dev.shunter.cli.output.Terminal;
import java.math.BigDecimal;
import java.util.List;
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
        try (ShunterClient client = kafka.client()) {
            List<PoolInfo> known = pool == null ? client.pools() : List.of(client.pool(pool));
            List<PoolInfo> pools = known.stream()
                    .filter(each -> pool != null || all || each.phase() != PoolInfo.Phase.CLOSED)
                    .toList();
            if (json) {
                Terminal.printJson(JsonText.object(
                        "pools",
                        pools.stream()
                                .map(each -> new JsonText.Raw(each.json()))
                                .toList()));
            } else if (pools.isEmpty()) {
                Terminal.print("No pool is open."
                        + (known.isEmpty()
                                ? " One opens at its first worker or job."
                                : " --all shows the closed ones."));
            } else {
                printPools(pools);
                if (withMachines) {
                    WorkerTables.printMachines(pools);
                    WorkerTables.printResources(pools);
                    printOwners(pools.stream().filter(PoolInfo::fairShare).toList());
                    WorkerTables.printWorkers(pools);
                    if (pools.stream()
                            .anyMatch(each ->
                                    !(each.pauses().isEmpty() && each.lost().isEmpty()))) {
                        Terminal.print("");
                        WorkerTables.printAbsent(pools);
                    }
                    printLacks(pools);
                    pools.stream()
                            .filter(each ->
                                    each.machineCount() > each.machines().size())
                            .forEach(each -> Terminal.note("pool " + each.name()
                                    + " has more slots than are listed; raise max.message.bytes of the status topic"));
                }
            }
            return ExitStatus.afterReading(client);
        }
    }

    private static void printPools(List<PoolInfo> pools) {
        Table table = new Table(
                "POOL",
                "MODE",
                "POLICY",
                "PHASE",
                "SLOTS",
                "RUNNING",
                "QUEUED",
                "HELD",
                "RUNS: SUCCEEDED",
                "FAILED",
                "CANCELLED");
        for (PoolInfo pool : pools) {
            PoolInfo.Jobs jobs = pool.jobs();
            table.add(
                    pool.name(),
                    pool.live() ? "live" : "replay",
                    pool.policy(),
                    pool.phase(),
                    pool.machineCount(),
                    jobs.running(),
                    jobs.queued(),
                    jobs.held(),
                    jobs.succeeded(),
                    jobs.failed(),
                    jobs.cancelled());
        }
        table.print();
    }

    static void printOwners(List<PoolInfo> pools) {
        if (pools.stream().flatMap(pool -> pool.owners().stream()).allMatch(owner -> owner.name() == null)) {
            return;
        }
        Table table = new Table("POOL", "OWNER", "SLOTS", "RUNNING", "WAITING", "SHARE", "CAP", "GPUS", "GPU CAP");
        for (PoolInfo pool : pools) {
            for (PoolInfo.Owner owner : pool.owners()) {
                table.add(
                        pool.name(),
                        requireNonNullElse(owner.name(), ""),
                        owner.slots(),
                        owner.running(),
                        owner.waiting(),
                        BigDecimal.valueOf(owner.share()).stripTrailingZeros().toPlainString(),
                        requireNonNullElse(owner.cap(), ""),
                        owner.gpus() > 0 || owner.capGpus() != null ? owner.gpus() : "",
                        requireNonNullElse(owner.capGpus(), ""));
            }
        }
        Terminal.print("");
        table.print();
    }

    private static void printLacks(List<PoolInfo> pools) {
        pools.stream().filter(pool -> !pool.lacks().isEmpty()).forEach(pool -> {
            Terminal.print("");
            Terminal.print("The held jobs of pool " + pool.name() + " need " + String.join("; ", pool.lacks()) + ".");
        });
    }
}
