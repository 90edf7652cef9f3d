package dev.shunter.cli.live;

import dev.shunter.cli.output.EventLines;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import dev.shunter.client.JobHistory;
import dev.shunter.client.Received;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Records;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Shows the pools with their machines and queues, or one job's history.",
        footer = {
            "  shunter status",
            "  shunter status --pool build --json",
            "  shunter status --pool build --job nightly-42"
        })
public final class StatusCommand implements Callable<Integer> {
    @Option(names = "--pool", paramLabel = "NAME", description = "Only this pool.")
    @Nullable
    String pool;

    @Option(
            names = "--job",
            paramLabel = "ID",
            description = "This job. Without --pool, the latest of that id in any pool.")
    @Nullable
    String job;

    @Mixin
    PoolListing listing;

    @Override
    public Integer call() {
        if (job == null) {
            return listing.show(pool, true);
        }
        try (Cluster cluster = listing.kafka.connect()) {
            List<Received> history = JobHistory.of(cluster, pool, job);
            if (history.isEmpty()) {
                throw new ClusterException(
                        "the topics hold no job '" + job + "'" + (pool == null ? "" : " in pool '" + pool + "'"));
            }
            String home = Records.pool(history.get(0).record());
            if (listing.json) {
                Terminal.printJson(JobHistory.toJson(history));
            } else {
                Terminal.print("Job " + job + " in pool " + home + ": " + JobHistory.state(history));
                history.forEach(StatusCommand::print);
            }
            return PoolListing.warnIfNoRouter(cluster);
        }
    }

    private static void print(Received event) {
        Terminal.print(EventLines.timestamp(event) + "  " + EventLines.describe(event));
        if (event.record() instanceof Completion completion) {
            completion.getOutput().lines().forEach(line -> Terminal.print("| " + line));
        }
    }
}
