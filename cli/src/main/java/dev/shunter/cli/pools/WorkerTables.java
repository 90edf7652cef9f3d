package dev.shunter.cli.pools;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.pools.PoolInfo;
import dev.shunter.cli.output.Table;
import dev.shunter.cli.output.Terminal;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.text.Figures;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The tables of pools' slots and workers. */
final class WorkerTables {
    private WorkerTables() {}

    static void printMachines(List<PoolInfo> pools) {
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

    static void printResources(List<PoolInfo> pools) {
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

    static void printWorkers(List<PoolInfo> pools) {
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

    /** The workers that are lost, paused or about to be. */
    static void printAbsent(List<PoolInfo> pools) {
        Table table = new Table("POOL", "WORKER", "STATE", "FROM", "BY", "REASON");
        for (PoolInfo pool : pools) {
            Set<String> present = pool.machines().stream()
                    .map(slot -> WorkerNames.ofSlot(slot.name()))
                    .collect(Collectors.toSet());
            for (PoolInfo.Pause pause : pool.pauses()) {
                String state = (pause.begun() ? "paused" : "will pause")
                        + (present.contains(pause.worker()) ? "" : ", absent");
                table.add(
                        pool.name(),
                        pause.worker(),
                        state,
                        Figures.timestamp(pause.at()),
                        requireNonNullElse(pause.by(), ""),
                        pause.reason());
            }
            for (PoolInfo.Lost lost : pool.lost()) {
                table.add(
                        pool.name(),
                        lost.worker(),
                        "lost",
                        Figures.timestamp(lost.at()),
                        "",
                        "it stopped sending heartbeats");
            }
        }
        table.print();
    }
}
