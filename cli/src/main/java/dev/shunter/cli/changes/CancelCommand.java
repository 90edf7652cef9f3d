package dev.shunter.cli.changes;

import dev.shunter.api.Event;
import dev.shunter.api.Selection;
import dev.shunter.cli.BadUsage;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.NamedJobs;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.jobs.Outcomes;
import dev.shunter.text.Figures;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Removes waiting jobs, and ends running ones with their child processes.",
        footer = {
            "  shunter cancel --pool build nightly-42",
            "  shunter cancel --pool lab sweep",
            "  shunter cancel --pool lab --owner vision"
        })
public final class CancelCommand implements Callable<Integer> {
    @Mixin
    PoolOption pool;

    @Option(names = "--owner", paramLabel = "NAME", description = "All of this owner's jobs in the pool.")
    @Nullable
    String owner;

    @Option(names = "--all", description = "Every job in the pool, of all owners.")
    boolean all;

    @Parameters(paramLabel = "ID", description = "The jobs or arrays.")
    List<String> ids = new ArrayList<>();

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        NamedJobs named = NamedJobs.find(pool, kafka, ids);
        String name = named.poolOr(pool, kafka);
        if (ids.isEmpty() != (all || owner != null)) {
            throw new BadUsage("give ids, or else --owner or --all");
        }
        Selection jobs;
        if (!ids.isEmpty()) {
            jobs = new Selection.Ids(named.ids());
        } else if (owner != null) {
            jobs = new Selection.Owner(owner);
        } else {
            jobs = new Selection.All();
        }
        return kafka.run(
                client -> Outcomes.change(name, listener -> client.cancel(name, jobs, listener), this::describe));
    }

    private String describe(Event event) {
        Integer jobs = event.affected();
        if (jobs == null) {
            return event.description();
        }
        return "cancelling " + Figures.count(jobs, "job") + (ids.isEmpty() ? "" : " of the array " + event.array());
    }
}
