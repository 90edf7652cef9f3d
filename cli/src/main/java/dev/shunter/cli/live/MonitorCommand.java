package dev.shunter.cli.live;

import dev.shunter.broker.Access;
import dev.shunter.cli.Closer;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.HistoryOption;
import dev.shunter.cli.HttpOptions;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.output.Terminal;
import dev.shunter.kafka.Cluster;
import dev.shunter.monitor.HttpSettings;
import dev.shunter.monitor.Monitor;
import dev.shunter.monitor.http.ApiSettings;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Serves the dashboard, the metrics and the API, with no router.",
        footer = {
            "  shunter monitor --http-port 8081",
            "  SHUNTER_HTTP_TOKEN=... shunter monitor --bootstrap-server kafka:9092 --http-host 0.0.0.0",
            "  shunter monitor --config submitter.properties --listen api2.example.org --api-port 8443"
        })
public final class MonitorCommand implements Callable<Integer> {

    @Mixin
    HttpOptions http;

    @Mixin
    ListenOptions listen;

    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description =
                    "Holds the history of jobs and the dashboard's token, and with --listen the users and the certificates. It may be that of a serve. Default: shunter-data.")
    Path dataDirectory = DataDirectory.USUAL;

    @Mixin
    HistoryOption history;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() throws InterruptedException {
        InetAddress address = listen.address();
        if (address != null && listen.apiPort == null) {
            throw new IllegalArgumentException("a monitor's --listen goes with --api-port");
        }
        listen.refuseWith(http);
        Access access = new Access(dataDirectory.toAbsolutePath());
        ApiSettings api = listen.api(
                access, address, listen.socket == null ? null : SocketPlace.clear(listen.socket), http.isOpen());
        HttpSettings settings = http.settings(HttpOptions.USUAL_PORT, access::token);
        CountDownLatch stop = Interrupts.latch();
        try (Closer resources = new Closer()) {
            Cluster cluster = resources.add(kafka.connect(listen.identity(access, kafka)));
            // Fails if there is no broker. A router may come later.
            boolean routed = cluster.probe().hasRouter().orElse(true);
            Monitor monitor = resources.add(new Monitor(cluster, settings, api, history.in(dataDirectory)));
            monitor.start(null);
            if (listen.host != null) {
                // The users' files go on naming the API of a serve that has this directory.
                if (!access.users().hasApi() || !DataDirectory.isOne(dataDirectory)) {
                    access.announceApi(listen.host, monitor.server().securePort());
                }
                Terminal.note("the API is on port " + monitor.server().securePort());
            }
            if (settings.token() != null) {
                Terminal.note("the dashboard's password is in " + http.tokenPlace(access.tokenFile()));
            }
            Terminal.note("dashboard: " + monitor.address() + (routed ? "" : " (no router is running yet)"));
            stop.await();
        }
        return 0;
    }
}
