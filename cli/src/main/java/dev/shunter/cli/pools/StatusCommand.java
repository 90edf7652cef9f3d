package dev.shunter.cli.pools;

import dev.shunter.api.Event;
import dev.shunter.api.History;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.api.json.JobJson;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.text.Figures;
import dev.shunter.schemas.Quantities;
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
    @Mixin
    PoolOption poolOption;

    @Option(
            names = "--job",
            paramLabel = "ID",
            description = "This job or array. With no pool, the latest job of that id in any.")
    @Nullable
    String job;

    @Mixin
    PoolListing listing;

    @Override
    public Integer call() {
        String pool = poolOption.filter();
        if (job == null) {
            return listing.show(pool, true);
        }
        try (ShunterClient client = listing.kafka.client()) {
            History history = client.history(pool, job);
            JobCounts array = history.array();
            if (listing.json) {
                Terminal.printJson(JobJson.of(history));
            } else if (array != null) {
                Terminal.print(Figures.describe(array));
            } else {
                Terminal.print("Job " + job + " in pool " + history.pool() + ": " + history.state());
                print(history.events());
            }
            return ExitStatus.afterReading(client);
        }
    }

    private static void print(List<Event> events) {
        Double weight = null;
        for (Event event : events) {
            Double now = event.weight() != null ? event.weight() : weight;
            Terminal.print(Figures.timestamp(event.time()) + "  " + event.description() + Figures.by(event)
                    + (weight == null || now == null || now.equals(weight)
                            ? ""
                            : "; its weight is now " + Quantities.format(Math.round(now * 1e6))));
            weight = now;
            event.output().lines().forEach(line -> Terminal.print("| " + line));
        }
    }
}
