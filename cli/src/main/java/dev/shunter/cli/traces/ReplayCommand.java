package dev.shunter.cli.traces;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.broker.Access;
import dev.shunter.broker.BuiltInBroker;
import dev.shunter.cli.Closer;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.HttpOptions;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.RouterOptions;
import dev.shunter.cli.ScratchDirectory;
import dev.shunter.cli.output.ProgressLine;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.database.Database;
import dev.shunter.kafka.Cluster;
import dev.shunter.monitor.HttpSettings;
import dev.shunter.monitor.Monitor;
import dev.shunter.replay.Replay;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.simulation.Schedule;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.streams.RouterSettings;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

@Command(
        description = "Plays a trace through Kafka and the router, and sums up the events that come back.",
        footer = {
            "  shunter replay examples/gpu-cluster.csv --machines v100=4,p100=4,k80=4",
            "  shunter replay trace.csv --speed 3600 --policy tight --out schedule.csv",
            "  shunter replay trace.csv --bootstrap-server kafka:9092 --topic-prefix trial"
        })
public final class ReplayCommand implements Callable<Integer> {
    /** A new broker turns away each client's first requests, for a few milliseconds. */
    private static final Map<String, String> IMPATIENT = Map.of("retry.backoff.ms", "10", "poll.ms", "50");

    @Mixin
    TraceArguments trace;

    @Mixin
    RunOptions options;

    @Option(
            names = "--speed",
            paramLabel = "N|max",
            converter = Speed.class,
            description =
                    "Trace seconds for each real one: 3600 plays an hour a second. Default: max, which does not wait.")
    double speed = Double.POSITIVE_INFINITY;

    @Option(
            names = "--pool",
            paramLabel = "NAME",
            description = "The pool to open. Default: a new name for each replay.")
    String pool = "replay-" + UUID.randomUUID().toString().substring(0, 8);

    @Mixin
    RouterOptions routing;

    @Option(
            names = "--dashboard",
            description = "Show the replay on a web page as it plays, and afterwards until Ctrl-C.")
    boolean dashboard;

    @Mixin
    HttpOptions http;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() throws InterruptedException {
        Limits.checkName("the pool's name", pool);
        routing.check(kafka);
        HttpSettings listening = dashboard ? http.settings(0, Access::randomPassword) : null;
        try (Closer resources = new Closer()) {
            options.run(trace, false, (workload, chosen) -> replay(workload, chosen, listening, resources));
            if (dashboard) {
                CountDownLatch stop = Interrupts.latch();
                Terminal.note("the replay is over; the dashboard stays until Ctrl-C");
                stop.await();
            }
        }
        return 0;
    }

    private Schedule replay(Workload workload, PoolSettings chosen, @Nullable HttpSettings listening, Closer resources)
            throws InterruptedException {
        Interrupts.interruptOnSignal();
        try (ProgressLine progress = new ProgressLine("Replaying", workload.size())) {
            progress.show(0);
            Path scratch = resources.add(new ScratchDirectory()).path();
            boolean embedded = kafka.named() == null;
            Cluster cluster = resources.add(
                    embedded ? startBroker(scratch.resolve("kafka"), resources) : kafka.connect(Map.of()));
            RouterSettings settings =
                    routing.settings(scratch.resolve("state"), RouterSettings.REPLAY_COMMIT_INTERVAL, false);
            ReplayRouter router = resources.add(new ReplayRouter(cluster, settings, embedded));
            if (listening != null) {
                Monitor monitor = resources.add(
                        new Monitor(cluster, listening, new Database.Settings(scratch.resolve("history"), null)));
                monitor.start(null);
                String page =
                        listening.token() == null || http.hasToken() ? "#" : "sign-in#token=" + listening.token() + "&";
                Terminal.note("dashboard: " + monitor.address() + page + "pool=" + URLEncoder.encode(pool, UTF_8));
            }
            return Replay.run(
                    cluster, pool, workload, chosen, speed, new Replay.Observer(progress::show, router::check));
        }
    }

    private Cluster startBroker(Path directory, Closer resources) {
        // One pool needs one partition, and the broker starts sooner.
        routing.preferPartitions(1);
        BuiltInBroker broker = resources.add(
                http.isOpen()
                        ? BuiltInBroker.open(directory, 0, Map.of())
                        : BuiltInBroker.secured(directory, null, kafka.prefix(), Map.of()));
        if (http.isOpen()) {
            Terminal.note("the broker is at " + broker.address() + ", open to every account on this computer");
        }
        Map<String, String> settings = new HashMap<>(IMPATIENT);
        settings.putAll(broker.routerLogin());
        return kafka.connect(broker.routerAddress(), settings);
    }

    static final class Speed implements ITypeConverter<Double> {
        @Override
        public Double convert(String text) {
            double speed;
            if (text.equalsIgnoreCase("max")) {
                speed = Double.POSITIVE_INFINITY;
            } else if (text.matches("\\d*\\.?\\d+([eE]\\d+)?")) {
                speed = Double.parseDouble(text);
            } else {
                speed = 0;
            }
            if (speed <= 0) {
                throw new TypeConversionException("'" + text + "' is not max or a number above 0");
            }
            return speed;
        }
    }
}
