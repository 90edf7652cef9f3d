package dev.shunter.cli.changes;

import dev.shunter.api.Event;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.Converters;
import dev.shunter.cli.NamedJobs;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.jobs.Outcomes;
import dev.shunter.schemas.Quantities;
import dev.shunter.text.Figures;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Changes the weight of waiting jobs. A job with more weight goes sooner.",
        footer = {
            "  shunter reweight --pool lab --weight 10 sweep.17",
            "  shunter reweight --pool lab --weight 0.1 sweep"
        })
public final class ReweightCommand implements Callable<Integer> {
    @Mixin
    PoolOption pool;

    @Option(
            names = "--weight",
            paramLabel = "W",
            required = true,
            converter = Converters.Weight.class,
            description = "The new weight. The usual one is 1.")
    long weight;

    @Parameters(arity = "1..*", paramLabel = "ID", description = "The jobs or arrays.")
    List<String> ids;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        NamedJobs jobs = NamedJobs.find(pool, kafka, ids);
        String name = jobs.poolOr(pool, kafka);
        return kafka.run(client -> Outcomes.change(
                name, listener -> client.reweight(name, jobs.ids(), weight / 1e6, listener), this::describe));
    }

    private String describe(Event event) {
        Integer jobs = event.affected();
        String which = jobs == null
                ? "job " + event.job()
                : Figures.count(jobs, "waiting job") + " of the array " + event.array();
        return "gave " + which + " the weight " + Quantities.format(weight);
    }
}
