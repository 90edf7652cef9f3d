package dev.shunter.cli.changes;

import dev.shunter.api.jobs.Changes;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.PoolOption;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        description = "Keeps waiting jobs from starting until they are released. An array's running jobs go on.",
        footer = {"  shunter hold sweep", "  shunter hold --pool lab sweep.17 report"})
public final class HoldCommand implements Callable<Integer> {
    @Mixin
    PoolOption pool;

    @Parameters(arity = "1..*", paramLabel = "ID", description = "The jobs or arrays.")
    List<String> ids;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        return UpdateCommand.send(
                kafka, pool.name(kafka), ids, Changes.builder().hold(true).build(), "held");
    }
}
