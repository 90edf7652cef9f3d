package dev.shunter.cli.changes;

import dev.shunter.api.jobs.Changes;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.NamedJobs;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.jobs.Outcomes;
import dev.shunter.text.Figures;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The jobs that {@code update}, {@code hold} or {@code release} is for. */
final class JobsToUpdate {
    @Mixin
    PoolOption pool;

    @Parameters(arity = "1..*", paramLabel = "ID", description = "The jobs or arrays.")
    List<String> ids;

    @Mixin
    ClusterOptions kafka;

    /** Prints each answer after this word, and returns the exit status. */
    int update(Changes changes, String done) {
        NamedJobs named = NamedJobs.find(pool, kafka, ids);
        String name = named.poolOr(pool, kafka);
        return kafka.run(client ->
                Outcomes.change(name, listener -> client.update(name, named.ids(), changes, listener), event -> {
                    Integer jobs = event.affected();
                    return done + " "
                            + (jobs == null
                                    ? "job " + event.job()
                                    : Figures.count(jobs, "job") + " of the array " + event.array());
                }));
    }
}
