package dev.shunter.cli.live;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.RouterWatch;
import dev.shunter.cli.output.Table;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.Json;
import dev.shunter.client.TopicReader;
import dev.shunter.client.pools.EstimateTable;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.client.text.Figures;
import dev.shunter.schemas.KindEstimate;
import dev.shunter.schemas.Phase;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Shows the run times that a pool has learnt, for each kind of job on each class.",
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
        String pool = poolOption.name();
        try (Cluster cluster = kafka.connect()) {
            PoolReport report = PoolStatuses.of(cluster, pool);
            EstimateTable table = new EstimateTable(Integer.MAX_VALUE);
            try (TopicReader reader = EstimateTable.reader(cluster, pool)) {
                reader.readToEnd(table::accept);
            }
            List<KindEstimate> estimates = table.of(report.status());
            if (json) {
                Terminal.printJson(Json.object("pool", pool, "estimates", estimates));
            } else if (estimates.isEmpty()) {
                Terminal.print(
                        report.status().getPhase() == Phase.CLOSED
                                ? "The pool has closed, and forgotten what it had learnt."
                                : "Nothing has been learnt yet. A pool learns from the runs that succeed.");
            } else {
                print(estimates);
            }
            return RouterWatch.warnIfNone(cluster);
        }
    }

    private static void print(List<KindEstimate> estimates) {
        Table table = new Table("KIND", "CLASS", "TIME FOR A SIZE OF 1", "RUNS");
        for (KindEstimate estimate : estimates) {
            String owner = estimate.getOwner() == null ? "" : ", of " + estimate.getOwner();
            String kind = requireNonNullElse(estimate.getKind(), "(none" + owner + ")");
            estimate.getClasses()
                    .forEach(on ->
                            table.add(kind, on.getMachineClass(), Figures.duration(on.getTimePerUnit()), on.getRuns()));
        }
        table.print();
    }
}
