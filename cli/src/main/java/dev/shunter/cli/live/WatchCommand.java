package dev.shunter.cli.live;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.RouterWatch;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.EventFeed;
import dev.shunter.client.From;
import dev.shunter.client.Received;
import dev.shunter.client.text.EventLines;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.function.BooleanSupplier;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Prints the events of all pools as they happen, each pool's in order.",
        footer = {
            "  shunter watch",
            "  shunter watch --pool build --kind completion,rejection --json",
            "  shunter watch --job nightly-42 --from-beginning --no-follow"
        })
public final class WatchCommand implements Callable<Integer> {

    @Mixin
    PoolOption pool;

    @Option(names = "--machine", paramLabel = "NAME", description = "Only events on this machine.")
    @Nullable
    String machine;

    @Option(names = "--job", paramLabel = "ID", description = "Only this job or array.")
    @Nullable
    String job;

    @Option(
            names = "--kind",
            paramLabel = "KIND",
            split = ",",
            description =
                    "Only these kinds of event: assignment, hold, start, stop, requeue, completion, rejection, machine_change, pool_change.")
    List<String> kinds = new ArrayList<>();

    @Option(
            names = "--from-beginning",
            description = "Begin with the oldest events that the topics hold. Default: from now.")
    boolean fromBeginning;

    @Option(names = "--no-follow", description = "Print what the topics hold, and exit.")
    boolean noFollow;

    @Option(names = "--json", description = "Print each event as a line of JSON.")
    boolean json;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        List<String> known = Topic.EVENTS.stream()
                .flatMap(topic -> Records.types(topic).stream())
                .toList();
        kinds.stream().filter(kind -> !known.contains(kind)).findFirst().ifPresent(kind -> {
            throw new IllegalArgumentException(
                    "there is no kind of event '" + kind + "'; choose from " + String.join(", ", known));
        });
        CountDownLatch stop = Interrupts.latch();
        try (Cluster cluster = kafka.connect();
                EventFeed feed =
                        new EventFeed(cluster, pool.filter(), fromBeginning || noFollow ? From.BEGINNING : From.NOW)) {
            BooleanSupplier done = () -> stop.getCount() == 0 || Terminal.isOutputClosed();
            if (noFollow) {
                feed.readToEnd(this::print, done);
                return 0;
            }
            Terminal.note("watching " + cluster.prefix() + ".*"
                    + (cluster.hasRouter().orElse(true) ? "" : ", though no router is running"));
            feed.inBatches();
            RouterWatch routers = new RouterWatch(cluster);
            while (!done.getAsBoolean()) {
                feed.poll(Duration.ofMillis(200), this::print);
                routers.noteIfGone();
            }
        }
        return 0;
    }

    private void print(Received received) {
        SpecificRecordBase event = received.record();
        if ((machine != null && !received.machines().contains(machine))
                || (job != null
                        && !job.equals(Records.job(event))
                        && !(received.details() instanceof JobDetails details && job.equals(details.getArray())))
                || (!kinds.isEmpty() && !kinds.contains(Records.type(event)))) {
            return;
        }
        if (json) {
            Terminal.printJson(received);
        } else {
            long sequence = Records.sequence(event);
            Terminal.print(EventLines.timestamp(received) + "  " + requireNonNullElse(Records.pool(event), "-")
                    + (sequence == 0 ? "" : " #" + sequence) + "  " + EventLines.describe(received));
        }
    }
}
