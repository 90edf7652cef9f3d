package dev.shunter.cli.pools;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.json.JsonText;
import dev.shunter.api.pools.Estimate;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.output.Table;
import dev.shunter.cli.output.Terminal;
import dev.shunter.text.Figures;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description =
                "Shows the run times that a pool has learnt, for each kind of job on each class, and what each kind uses.",
        footer = {"  shunter estimates --pool lab", "  shunter estimates --pool lab --json"})
public final class EstimatesCommand implements Callable<Integer> {
    @Mixin
    PoolOption poolOption;

    @Option(names = "--json", description = "Print one JSON object.")
    boolean json;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        String pool = poolOption.name(kafka);
        try (ShunterClient client = kafka.client()) {
            List<Estimate> estimates = client.estimates(pool);
            if (json) {
                Terminal.printJson(JsonText.object(
                        "pool",
                        pool,
                        "estimates",
                        estimates.stream()
                                .map(estimate -> new JsonText.Raw(estimate.json()))
                                .toList()));
            } else if (estimates.isEmpty()) {
                Terminal.print(
                        client.pool(pool).phase() == PoolInfo.Phase.CLOSED
                                ? "The pool has closed, and forgotten what it had learnt."
                                : "Nothing has been learnt yet. A pool learns from the runs that succeed.");
            } else {
                print(estimates);
            }
            return ExitStatus.afterReading(client);
        }
    }

    private static void print(List<Estimate> estimates) {
        Table table = new Table("KIND", "CLASS", "TIME FOR A SIZE OF 1", "RUNS");
        Table usage = new Table("KIND", "CORES USED/ASKED", "MEMORY USED/ASKED");
        boolean shared = estimates.stream().map(Estimate::owner).distinct().count() > 1;
        for (Estimate estimate : estimates) {
            String kind = requireNonNullElse(estimate.kind(), "(none)")
                    + (shared && estimate.owner() != null ? ", of " + estimate.owner() : "");
            estimate.classes()
                    .forEach(
                            on -> table.add(kind, on.machineClass(), Figures.duration(on.secondsPerUnit()), on.runs()));
            Estimate.Usage use = estimate.usage();
            if (use != null) {
                usage.add(
                        kind,
                        Figures.cores(use.peakCores(), use.slots()),
                        Figures.memory(use.peakMemory(), requireNonNullElse(use.memory(), 0L)));
            }
        }
        table.print();
        if (estimates.stream().anyMatch(estimate -> estimate.usage() != null)) {
            Terminal.print("");
            usage.print();
        }
    }
}
