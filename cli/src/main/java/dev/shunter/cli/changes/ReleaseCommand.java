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
        description = "Lets jobs start that 'hold' or 'submit --hold' has held.",
        footer = {"  shunter release sweep", "  shunter release --pool lab sweep.17 report"})
public final class ReleaseCommand implements Callable<Integer> {
    @Mixin
    PoolOption pool;

    @Parameters(arity = "1..*", paramLabel = "ID", description = "The jobs or arrays.")
    List<String> ids;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        return UpdateCommand.send(
                kafka, pool.name(kafka), ids, Changes.builder().hold(false).build(), "released");
    }
}
