package dev.shunter.cli.live;

import static java.util.Objects.requireNonNull;

import dev.shunter.broker.Access;
import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.broker.Role;
import dev.shunter.broker.SecuredBroker;
import dev.shunter.cli.Closer;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.HttpOptions;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.LocalSocket;
import dev.shunter.cli.MonitoredRouter;
import dev.shunter.cli.RouterOptions;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import dev.shunter.monitor.HttpSettings;
import dev.shunter.monitor.Monitor;
import dev.shunter.monitor.http.ApiSettings;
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
import org.apache.kafka.common.Uuid;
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
            description = "Holds the router's local state, and the embedded broker's topics. Default: shunter-data.")
    Path dataDirectory = DataDirectory.USUAL;

    @Mixin
    ListenOptions listen;

    @Mixin
    BrokerOptions embedded;

    @Mixin
    RouterOptions routing;

    @Mixin
    HttpOptions http;

    @Mixin
    ClusterOptions kafka;

    private @Nullable SecuredBroker secured;

    @Override
    public Integer call() throws InterruptedException {
        InetAddress address = listen.address();
        if (kafka.named() != null && ((address != null && listen.apiPort == null) || embedded.fsync != null)) {
            throw new IllegalArgumentException(
                    "--fsync, and --listen without --api-port, are for the embedded broker, and the settings name another");
        }
        SecuredBroker.Door door = address == null || kafka.named() != null
                ? null
                : new SecuredBroker.Door(requireNonNull(listen.host), address, embedded.port);
        routing.check(kafka);
        CountDownLatch stop = Interrupts.latch();
        try (Closer resources = new Closer()) {
            DataDirectory data = resources.add(new DataDirectory(dataDirectory));
            if (door != null) {
                data.secure(door.host());
            } else if (kafka.named() == null) {
                data.requireUnsecured();
            }
            ApiSettings api = listen.api(data.access(), address, socket());
            HttpSettings listening = http.settings(
                    HttpOptions.USUAL_PORT,
                    address == null ? null : data.access().tokenFile());
            RouterSettings settings = routing.settings(data.state(), RouterSettings.LIVE_COMMIT_INTERVAL);
            Router.unpackNativeLibrary(data.state());
            Cluster cluster = resources.add(connect(data, door, resources));
            Monitor monitor = resources.add(new Monitor(cluster, listening, api));
            if (api.tls() != null) {
                data.access()
                        .announceApi(
                                requireNonNull(listen.host), monitor.server().securePort());
            }
            if (!settings.framed() || awaitRegistry(cluster, stop)) {
                Router router = resources.add(Router.start(cluster, settings));
                monitor.start(new MonitoredRouter(router, dataDirectory));
                route(router, stop, () -> announce(cluster, monitor, api, data.access()));
            }
        }
        return 0;
    }

    /** Commands that name no cluster have always gone to localhost:9092, so a socket must not lead them to another in silence. */
    private @Nullable Path socket() {
        Path named = listen.socket != null ? listen.socket : LocalSocket.named();
        if (named != null) {
            return SocketPlace.clear(named);
        }
        Path apart = dataDirectory.resolve(LocalSocket.NAME);
        return SocketPlace.firstFree(
                listen.host != null
                        ? List.of(LocalSocket.SHARED, LocalSocket.own(), apart)
                        : kafka.isUsual() && embedded.port == BrokerOptions.USUAL_PORT
                                ? List.of(LocalSocket.own(), apart)
                                : List.of(apart));
    }

    private Cluster connect(DataDirectory data, SecuredBroker.@Nullable Door door, Closer resources) {
        if (door != null) {
            secured = resources.add(
                    new SecuredBroker(data.kafka(), data.access(), door, kafka.prefix(), embedded.settings(true)));
            Map<String, String> settings = new HashMap<>(listen.identity(data.access(), kafka));
            settings.putAll(secured.routerLogin());
            return kafka.connect(secured.routerAddress(), settings);
        }
        return kafka.named() != null
                ? kafka.connect(kafka.servers(), listen.identity(data.access(), kafka))
                : kafka.connect(resources
                        .add(EmbeddedBroker.start(
                                data.kafka(), embedded.port, Uuid.randomUuid().toString(), embedded.settings(false)))
                        .bootstrapServers());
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

    private void route(Router router, CountDownLatch stop, Runnable whenReady) throws InterruptedException {
        boolean announced = false;
        PasswordUpdates passwords = new PasswordUpdates(secured);
        while (!stop.await(announced ? 500 : 20, TimeUnit.MILLISECONDS)) {
            router.check();
            if (!announced && router.isReady()) {
                whenReady.run();
                announced = true;
            }
            passwords.takeUp();
        }
    }

    private void announce(Cluster cluster, Monitor monitor, ApiSettings api, Access access) {
        if (secured != null) {
            Terminal.note("to add a computer, copy " + access.fileOf(Role.WORKER) + " to it, and run there:");
            Terminal.note("  shunter worker --config worker.properties --pool lab");
        }
        if (api.tls() != null) {
            Terminal.note("to add a person, run 'shunter user add NAME'; the API is on port "
                    + monitor.server().securePort());
        } else if (secured != null) {
            Terminal.note("to submit, here or elsewhere: export SHUNTER_CONFIG=" + access.fileOf(Role.SUBMITTER));
        }
        Path socket = api.socket();
        if (listen.host != null) {
            if (socket != null && !socket.equals(LocalSocket.SHARED)) {
                Terminal.note("people on this computer need no file: export " + LocalSocket.VARIABLE + "="
                        + socket.toAbsolutePath());
            }
            Terminal.note("the dashboard's password is in " + http.tokenPlace(access.tokenFile()));
        }
        Terminal.note("ready: routing the topics " + cluster.prefix() + ".* at "
                + (secured != null ? secured.address() : cluster.bootstrapServers()) + ", dashboard: "
                + monitor.address());
    }
}
