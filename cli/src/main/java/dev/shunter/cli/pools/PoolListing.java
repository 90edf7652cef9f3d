package dev.shunter.cli.pools;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.json.JsonText;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.output.Table;
import dev.shunter.cli.output.Terminal;
import dev.shunter.text.Figures;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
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
                    printMachines(pools);
                    printResources(pools);
                    printOwners(pools.stream().filter(PoolInfo::fairShare).toList());
                    printWorkers(pools);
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
                "SUCCEEDED",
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

    private static void printMachines(List<PoolInfo> pools) {
        if (pools.stream().allMatch(pool -> pool.machines().isEmpty())) {
            return;
        }
        Table table = new Table("POOL", "SLOT", "CLASS", "STATE", "QUEUED", "JOB");
        for (PoolInfo pool : pools) {
            for (PoolInfo.Machine machine : pool.machines()) {
                table.add(
                        pool.name(),
                        machine.name(),
                        machine.machineClass(),
                        machine.state(),
                        machine.queued(),
                        requireNonNullElse(machine.job(), ""));
            }
        }
        Terminal.print("");
        table.print();
    }

    private static void printResources(List<PoolInfo> pools) {
        if (pools.stream()
                .flatMap(pool -> pool.resources().stream())
                .allMatch(worker -> worker.total().isEmpty())) {
            return;
        }
        Table table = new Table("POOL", "WORKER", "CLASS", "SLOTS", "RESOURCES HELD/TOTAL");
        for (PoolInfo pool : pools) {
            for (PoolInfo.Resources worker : pool.resources()) {
                table.add(
                        pool.name(),
                        worker.worker(),
                        worker.machineClass(),
                        worker.slots(),
                        new TreeMap<>(worker.total())
                                .entrySet().stream()
                                        .map(total -> total.getKey() + " "
                                                + Figures.amount(
                                                        total.getKey(),
                                                        worker.held().getOrDefault(total.getKey(), 0L))
                                                + "/" + Figures.amount(total.getKey(), total.getValue()))
                                        .collect(Collectors.joining(", ")));
            }
        }
        Terminal.print("");
        table.print();
    }

    static void printOwners(List<PoolInfo> pools) {
        if (pools.stream().flatMap(pool -> pool.owners().stream()).allMatch(owner -> owner.name() == null)) {
            return;
        }
        Table table = new Table("POOL", "OWNER", "SLOTS", "RUNNING", "WAITING", "SHARE", "CAP");
        for (PoolInfo pool : pools) {
            for (PoolInfo.Owner owner : pool.owners()) {
                table.add(
                        pool.name(),
                        requireNonNullElse(owner.name(), ""),
                        owner.slots(),
                        owner.running(),
                        owner.waiting(),
                        BigDecimal.valueOf(owner.share()).stripTrailingZeros().toPlainString(),
                        requireNonNullElse(owner.cap(), ""));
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

    private static void printWorkers(List<PoolInfo> pools) {
        if (pools.stream().allMatch(pool -> pool.workers().isEmpty())) {
            return;
        }
        Table table = new Table("POOL", "WORKER", "STATE", "SUCCEEDED", "FAILED", "SET ASIDE BECAUSE");
        for (PoolInfo pool : pools) {
            for (PoolInfo.Worker worker : pool.workers()) {
                Duration nextTry = worker.nextTry();
                String next = nextTry == null
                        ? ""
                        : "; next try in " + Figures.duration(Math.ceil(Figures.inSeconds(nextTry)));
                table.add(
                        pool.name(),
                        worker.name(),
                        worker.state(),
                        worker.succeeded(),
                        worker.failed(),
                        requireNonNullElse(worker.reason(), "") + next);
            }
        }
        Terminal.print("");
        table.print();
    }
}
