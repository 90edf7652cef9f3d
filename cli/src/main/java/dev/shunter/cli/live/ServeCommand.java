package dev.shunter.cli.live;

import dev.shunter.broker.Access;
import dev.shunter.broker.BuiltInBroker;
import dev.shunter.broker.Role;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.HistoryOption;
import dev.shunter.cli.HttpOptions;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.LocalSocket;
import dev.shunter.cli.RouterOptions;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.database.Database;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.OwnServers;
import dev.shunter.monitor.HttpSettings;
import dev.shunter.monitor.Monitor;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.Router;
import dev.shunter.streams.RouterSettings;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Runs the router until it is stopped, on a broker of its own unless given one.",
        footer = {
            "  shunter serve",
            "  shunter serve --listen head.example.org --api-port 8443",
            "  shunter serve --bootstrap-server kafka:9092 --data-dir /var/lib/shunter"
        })
public final class ServeCommand implements Callable<Integer> {
    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description =
                    "Holds the history of jobs, the router's local state, and the embedded broker's topics. Default: shunter-data.")
    Path dataDirectory = DataDirectory.USUAL;

    @Mixin
    ListenOptions listen;

    @Mixin
    BrokerOptions embedded;

    @Mixin
    RouterOptions routing;

    @Mixin
    HistoryOption history;

    @Mixin
    NotifyOption notices;

    @Mixin
    HttpOptions http;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() throws InterruptedException {
        InetAddress address = listen.address();
        if (kafka.named() != null && ((address != null && listen.apiPort == null) || embedded.fsync != null)) {
            throw new IllegalArgumentException(
                    "--fsync, and --listen without --api-port, are for the embedded broker, and the settings name another");
        }
        listen.refuseWith(http);
        routing.check(kafka);
        Database.Settings kept = history.in(dataDirectory);
        Path notifier = notices.program();
        CountDownLatch stop = Interrupts.latch();
        try (Server server = new Server(dataDirectory, listen, address, http.isOpen())) {
            Access access = server.access();
            Path socket = socket();
            HttpSettings dashboard = http.settings(HttpOptions.USUAL_PORT, access::token);
            RouterSettings settings =
                    routing.settings(server.stateDirectory(), RouterSettings.LIVE_COMMIT_INTERVAL, notifier != null);
            Map<String, String> more = new HashMap<>(listen.identity(access, kafka));
            String servers = kafka.named();
            Cluster cluster;
            if (servers != null) {
                cluster = kafka.connect(more);
                access.writeOwnersFile(servers, false);
            } else {
                BuiltInBroker broker = server.startBroker(embedded.port(), kafka.prefix(), embedded.settings());
                more.putAll(broker.routerLogin());
                cluster = kafka.connect(broker.routerAddress(), more);
                servers = broker.address();
            }
            Monitor monitor = server.startApi(cluster, dashboard, socket, kept);
            if (isUsualBroker() || isFound(socket)) {
                server.linkAs(OwnServers.SERVE);
            }
            if (settings.framed() && !awaitRegistry(cluster, stop)) {
                return 0;
            }
            Router router = server.startRouter(settings, notifier);
            boolean announced = false;
            while (!stop.await(announced ? 500 : 20, TimeUnit.MILLISECONDS)) {
                server.tend();
                if (!announced && router.isReady()) {
                    announce(server, monitor, socket);
                    Terminal.note("ready: routing the topics " + cluster.prefix() + ".* at " + servers + ", dashboard: "
                            + monitor.address());
                    announced = true;
                }
            }
        }
        return 0;
    }

    private boolean isUsualBroker() {
        return kafka.isUsualAddress() && embedded.port() == BrokerOptions.USUAL_PORT;
    }

    /** Commands that name no cluster find the socket by themselves, so a server for some special use keeps its socket apart. */
    private @Nullable Path socket() {
        Path named = listen.socket != null ? listen.socket : LocalSocket.named();
        if (named != null) {
            return SocketPlace.clear(named);
        }
        Path apart = dataDirectory.resolve(LocalSocket.NAME);
        if (listen.host != null) {
            return SocketPlace.firstFree(List.of(LocalSocket.SHARED, LocalSocket.own(), apart));
        }
        boolean usual = isUsualBroker() && kafka.prefix().equals(Topic.DEFAULT_PREFIX);
        return SocketPlace.firstFree(usual ? List.of(LocalSocket.own(), apart) : List.of(apart));
    }

    /** No event can be written without its schema's id. Returns false if it is stopped first. */
    private static boolean awaitRegistry(Cluster cluster, CountDownLatch stop) throws InterruptedException {
        for (boolean first = true; ; first = false) {
            try {
                Router.registerSchemas(cluster);
                return true;
            } catch (ClusterException e) {
                if (!e.isAbsence()) {
                    throw e;
                }
                if (first) {
                    Terminal.note("waiting: " + e.getMessage());
                }
                if (stop.await(1, TimeUnit.SECONDS)) {
                    return false;
                }
            }
        }
    }

    private void announce(Server server, Monitor monitor, @Nullable Path socket) {
        Access access = server.access();
        server.joining("lab").forEach(Terminal::note);
        if (listen.apiPort != null) {
            Terminal.note("to add a person, run 'shunter user add NAME'; the API is on port "
                    + monitor.server().securePort());
        }
        if (listen.host != null && socket != null && !socket.equals(LocalSocket.SHARED)) {
            Terminal.note("people on this computer need no file: export " + LocalSocket.VARIABLE + "="
                    + socket.toAbsolutePath());
        }
        if (http.isOpen()) {
            Terminal.note("with --no-auth, every account on this computer can use this server");
            return;
        }
        if (kafka.named() == null) {
            Terminal.note("to watch the events: kcat -F " + access.kcatFileOf(Role.MONITOR) + " -C -E -t "
                    + Topic.COMPLETIONS.named(kafka.prefix()));
        }
        String variable =
                socket == null || isFound(socket) ? "" : LocalSocket.VARIABLE + "=" + socket.toAbsolutePath() + " ";
        Terminal.note("the dashboard's password is in " + http.tokenPlace(access.tokenFile())
                + "; to sign in without it, run: " + variable + "shunter dashboard");
    }

    /** Whether commands find this socket by themselves. */
    private static boolean isFound(@Nullable Path socket) {
        return LocalSocket.own().equals(socket) || LocalSocket.SHARED.equals(socket);
    }
}
