package dev.shunter.cli.changes;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.NamedJobs;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.jobs.Outcomes;
import dev.shunter.text.Figures;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        description = "Stops running jobs, so that they wait again and go on later. That uses no retry.",
        footer = {"  shunter requeue train-7", "  shunter requeue --pool lab sweep"})
public final class RequeueCommand implements Callable<Integer> {
    @Mixin
    PoolOption pool;

    @Parameters(arity = "1..*", paramLabel = "ID", description = "The jobs or arrays.")
    List<String> ids;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        NamedJobs named = NamedJobs.find(pool, kafka, ids);
        String name = named.poolOr(pool, kafka);
        return kafka.run(client ->
                Outcomes.change(name, listener -> client.requeue(name, named.ids(), listener), event -> {
                    Integer jobs = event.affected();
                    return jobs == null
                            ? event.description()
                            : "stopping " + Figures.count(jobs, "job") + " of the array " + event.array();
                }));
    }
}
