package dev.shunter.cli.pools;

import dev.shunter.api.Event;
import dev.shunter.api.History;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.ShunterException;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.json.JobJson;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.NamedJobs;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.output.Expectations;
import dev.shunter.cli.output.Terminal;
import dev.shunter.schemas.Quantities;
import dev.shunter.text.Figures;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Shows the pools with their slots and queues, or one job's history.",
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
            description = "Show the history of this job or array. Without --pool, every pool is searched.")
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
        NamedJobs named = NamedJobs.find(poolOption, listing.kafka, List.of(job));
        try (ShunterClient client = listing.kafka.client()) {
            History history = client.history(
                    named.pool() != null ? named.pool() : pool, named.ids().get(0));
            JobCounts array = history.array();
            Expectations.Found found = unfinished(client, history);
            if (listing.json) {
                Map<String, @Nullable Object> json = JobJson.of(history);
                if (found != null) {
                    if (array == null) {
                        json.put("why", found.first().why());
                    }
                    json.put("expected_start", found.first().expectedStart());
                    json.put("expected_end", found.end());
                }
                Terminal.printJson(json);
            } else {
                Terminal.print(
                        array != null
                                ? Figures.describe(array)
                                : "Job " + job + " in pool " + history.pool() + ": " + history.state());
                if (found != null) {
                    print(found, array != null);
                }
                print(history.events());
            }
            return ExitStatus.afterReading(client);
        }
    }

    /** Null also if the pool's jobs are not listed. */
    private static Expectations.@Nullable Found unfinished(ShunterClient client, History history) {
        JobState state = JobState.labelled(history.state());
        if (history.pool() == null
                || (state != null ? state.hasEnded() : !history.state().equals("unfinished"))) {
            return null;
        }
        try {
            return Expectations.find(client, history.pool(), List.of(history.id()));
        } catch (ShunterException e) {
            return null;
        }
    }

    private static void print(Expectations.Found found, boolean isArray) {
        JobInfo job = found.first();
        JobSpec spec = job.spec();
        Duration limit = spec == null ? null : spec.scheduling().timeLimit();
        if (!isArray && job.why() != null) {
            Terminal.print("Why: " + job.why());
        }
        if (job.state().isWaiting()) {
            Terminal.print("Expected start: " + Expectations.inFull(job, job.expectedStart()));
        }
        Terminal.print("Expected end: " + Expectations.inFull(job, found.end()));
        if (!isArray && limit != null) {
            Terminal.print("Time limit: " + Figures.duration(Figures.inSeconds(limit)));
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
