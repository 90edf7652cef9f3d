package dev.shunter.cli.jobs;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.Requests;
import dev.shunter.client.Cluster;
import dev.shunter.client.Received;
import dev.shunter.client.text.EventLines;
import dev.shunter.client.text.Figures;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.CancelJobs;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Stop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        description = "Removes waiting jobs, and ends running ones with their child processes.",
        footer = {
            "  shunter cancel --pool build nightly-42",
            "  shunter cancel --pool lab sweep",
            "  shunter cancel --pool lab --owner vision"
        })
public final class CancelCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Mixin
    PoolOption pool;

    @Option(names = "--owner", paramLabel = "NAME", description = "All of this owner's jobs in the pool.")
    @Nullable
    String owner;

    @Option(names = "--all", description = "All the jobs in the pool, whoever's they are.")
    boolean all;

    @Parameters(paramLabel = "ID", description = "The jobs or arrays.")
    List<String> ids = new ArrayList<>();

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        String name = pool.name();
        if (ids.isEmpty() != (all || owner != null)) {
            throw new ParameterException(spec.commandLine(), "give ids, or else --owner or --all");
        }
        List<SpecificRecordBase> requests = ids.isEmpty()
                ? List.of(new CancelJobs(name, owner == null ? null : Limits.checkName("the owner", owner)))
                : ids.stream()
                        .distinct()
                        .<SpecificRecordBase>map(id -> new CancelJob(name, Limits.checkId(id)))
                        .toList();
        try (Cluster cluster = kafka.connect()) {
            return Requests.send(cluster, name, requests, CancelCommand::answers, this::describe);
        }
    }

    private static boolean answers(SpecificRecordBase request, Received event) {
        JobDetails details = event.job();
        String id = Records.job(request);
        if (details != null && details.getAffected() != null && (id == null || id.equals(details.getArray()))) {
            return true;
        }
        // An array may already have gone with one that it came after, which was named before it.
        if (details != null
                && id != null
                && id.equals(details.getArray())
                && event.record() instanceof Completion end
                && end.getStart() == null
                && !end.getOutput().isEmpty()) {
            return true;
        }
        return id != null
                && id.equals(Records.job(event.record()))
                && (event.record() instanceof Stop
                        || (event.record() instanceof Completion end && end.getOutcome() == Outcome.CANCELLED));
    }

    private String describe(Received event) {
        JobDetails details = event.job();
        return details == null || details.getAffected() == null
                ? EventLines.describe(event)
                : "cancelling " + Figures.count(details.getAffected(), "job")
                        + (ids.isEmpty() ? "" : " of the array " + details.getArray());
    }
}
