package dev.shunter.cli.live;

import dev.shunter.cli.PoolOption;
import dev.shunter.cli.RouterWatch;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import dev.shunter.client.JobHistory;
import dev.shunter.client.Json;
import dev.shunter.client.Received;
import dev.shunter.client.jobs.JobStates;
import dev.shunter.client.jobs.JobSummary;
import dev.shunter.client.jobs.JobWatch;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.text.EventLines;
import dev.shunter.schemas.ArrayProgress;
import dev.shunter.schemas.Assignment;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Records;
import java.util.List;
import java.util.Map;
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
        try (Cluster cluster = listing.kafka.connect()) {
            List<Received> history = JobHistory.of(cluster, pool, job);
            if (history.isEmpty() && pool != null && showFromList(cluster, pool, job)) {
                return RouterWatch.warnIfNone(cluster);
            }
            if (history.isEmpty()) {
                throw new ClusterException(
                        "the topics hold no job '" + job + "'" + (pool == null ? "" : " in pool '" + pool + "'"));
            }
            String home = Records.pool(history.get(0).record());
            if (listing.json) {
                Terminal.printJson(JobHistory.toJson(history));
            } else {
                Terminal.print("Job " + job + " in pool " + home + ": " + JobHistory.state(history));
                print(history);
            }
            return RouterWatch.warnIfNone(cluster);
        }
    }

    /** For an array, and for a job that has waited longer than its events are kept. Returns whether there is one. */
    private boolean showFromList(Cluster cluster, String pool, String id) {
        try (JobWatch watch = new JobWatch(ListedPool.named(cluster, pool), List.of(id))) {
            ArrayProgress progress = watch.progress(id);
            String state = !watch.isArray(id) ? watch.latest(id).getState() : JobStates.stateOf(progress);
            if (listing.json) {
                Map<String, @Nullable Object> json =
                        Json.object("pool", pool, "job", id, "state", state, "events", List.of());
                json.put("progress", watch.isArray(id) ? JobSummary.toJson(progress) : null);
                Terminal.printJson(json);
            } else {
                Terminal.print(
                        watch.isArray(id)
                                ? EventLines.describe(progress)
                                : "Job " + id + " in pool " + pool + ": " + state);
            }
            return true;
        } catch (ClusterException | JobWatch.Unknown e) {
            return false;
        }
    }

    private static void print(List<Received> history) {
        Long weight = null;
        for (Received event : history) {
            Long now = event.record() instanceof Hold hold
                    ? (Long) hold.getWeight()
                    : event.record() instanceof Assignment assignment ? (Long) assignment.getWeight() : weight;
            Terminal.print(EventLines.timestamp(event) + "  " + EventLines.describe(event)
                    + (weight == null || now == null || now.equals(weight)
                            ? ""
                            : "; its weight is now " + Quantities.format(now)));
            weight = now;
            if (event.record() instanceof Completion completion) {
                completion.getOutput().lines().forEach(line -> Terminal.print("| " + line));
            }
        }
    }
}
