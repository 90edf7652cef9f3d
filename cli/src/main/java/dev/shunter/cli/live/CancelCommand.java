package dev.shunter.cli.live;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.client.Cluster;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Stop;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Removes waiting jobs, and ends running ones with their child processes.",
        footer = {"  shunter cancel --pool build nightly-42"})
public final class CancelCommand implements Callable<Integer> {
    @Option(
            names = "--pool",
            paramLabel = "NAME",
            required = true,
            description = "The jobs' pool. Ids are unique only within one.")
    String pool;

    @Parameters(arity = "1..*", paramLabel = "ID", description = "The jobs.")
    List<String> ids;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        List<CancelJob> requests = ids.stream()
                .distinct()
                .map(id -> new CancelJob(pool, Limits.checkId(id)))
                .toList();
        try (Cluster cluster = kafka.connect()) {
            return Requests.send(
                    cluster,
                    pool,
                    requests,
                    (request, event) -> request.getJob().equals(Records.job(event))
                            && (event instanceof Stop
                                    || (event instanceof Completion end && end.getOutcome() == Outcome.CANCELLED)));
        }
    }
}
