package dev.shunter.cli.live;

import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.HttpOptions;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.Resources;
import dev.shunter.cli.RouterOptions;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.monitor.HttpSettings;
import dev.shunter.monitor.Monitor;
import dev.shunter.streams.Router;
import dev.shunter.streams.RouterSettings;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Runs the router until it is stopped, on a broker of its own unless given one.",
        footer = {"  shunter serve", "  shunter serve --bootstrap-server kafka:9092 --data-dir /var/lib/shunter"})
public final class ServeCommand implements Callable<Integer> {
    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "Holds the router's local state, and the embedded broker's topics. Default: shunter-data.")
    Path dataDirectory = Path.of("shunter-data");

    @Option(
            names = "--kafka-port",
            paramLabel = "N",
            description = "The embedded broker's port on loopback. Default: 9092.")
    int kafkaPort = 9092;

    @Mixin
    RouterOptions routing;

    @Mixin
    HttpOptions http;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() throws InterruptedException {
        HttpSettings listening = http.settings(HttpOptions.USUAL_PORT);
        CountDownLatch stop = Interrupts.latch();
        try (Resources resources = new Resources()) {
            DataDirectory data = resources.add(new DataDirectory(dataDirectory));
            RouterSettings settings = routing.settings(data.state(), RouterSettings.LIVE_COMMIT_INTERVAL);
            Router.unpackNativeLibrary(data.state());
            String servers = kafka.named();
            if (servers == null) {
                servers = resources
                        .add(EmbeddedBroker.start(data.kafka(), kafkaPort))
                        .bootstrapServers();
            }
            Cluster cluster = resources.add(kafka.connect(servers));
            Monitor monitor = resources.add(new Monitor(cluster, listening));
            Router router = resources.add(Router.start(cluster, settings));
            monitor.start(router);
            boolean announced = false;
            while (!stop.await(announced ? 500 : 20, TimeUnit.MILLISECONDS)) {
                router.check();
                if (!announced && router.isReady()) {
                    Terminal.note("ready: routing the topics " + cluster.prefix() + ".* at " + servers + ", dashboard: "
                            + monitor.address());
                    announced = true;
                }
            }
        }
        return 0;
    }
}
