package dev.shunter.cli.pools;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Event;
import dev.shunter.api.EventQuery;
import dev.shunter.api.ShunterClient;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.output.TerminalListener;
import dev.shunter.text.Figures;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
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

    @Option(names = "--machine", paramLabel = "NAME", description = "Only events on this slot.")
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
        EventQuery query = EventQuery.builder()
                .pool(pool.filter())
                .machine(machine)
                .job(job)
                .types(kinds)
                .fromBeginning(fromBeginning)
                .follow(!noFollow)
                .build();
        CountDownLatch stop = Interrupts.latch();
        try (ShunterClient client = kafka.client()) {
            client.watch(query, new TerminalListener() {
                @Override
                public void event(Event event) {
                    Terminal.print(json ? event.json() : lineOf(event));
                }

                @Override
                public boolean hasEnough() {
                    return stop.getCount() == 0 || Terminal.isOutputClosed();
                }
            });
        }
        return 0;
    }

    private static String lineOf(Event event) {
        return Figures.timestamp(event.time()) + "  " + requireNonNullElse(event.pool(), "-")
                + (event.sequence() == 0 ? "" : " #" + event.sequence()) + "  " + event.description()
                + Figures.by(event);
    }
}
