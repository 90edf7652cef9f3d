package dev.shunter.cli.jobs;

import static java.util.Objects.requireNonNull;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.Converters;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.Requests;
import dev.shunter.client.Cluster;
import dev.shunter.client.Received;
import dev.shunter.client.text.Figures;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.ReweightJob;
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
            description = "How much each second of a job's delay is to count.")
    long weight;

    @Parameters(arity = "1..*", paramLabel = "ID", description = "The jobs or arrays.")
    List<String> ids;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        String name = pool.name();
        List<ReweightJob> requests = ids.stream()
                .distinct()
                .map(id -> new ReweightJob(name, Limits.checkId(id), weight))
                .toList();
        try (Cluster cluster = kafka.connect()) {
            return Requests.send(
                    cluster,
                    name,
                    requests,
                    (request, event) -> {
                        JobDetails details = event.job();
                        return details != null
                                && details.getOffset() != null
                                && request.getJob()
                                        .equals(
                                                details.getAffected() != null
                                                        ? details.getArray()
                                                        : Records.job(event.record()));
                    },
                    this::describe);
        }
    }

    private String describe(Received event) {
        JobDetails details = requireNonNull(event.job());
        String which = details.getAffected() == null
                ? "job " + Records.job(event.record())
                : Figures.count(details.getAffected(), "waiting job") + " of the array " + details.getArray();
        return "gave " + which + " the weight " + Quantities.format(weight);
    }
}
