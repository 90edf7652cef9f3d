package dev.shunter.cli.live;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.broker.Access;
import dev.shunter.broker.BuiltInBroker;
import dev.shunter.broker.Role;
import dev.shunter.cli.BadUsage;
import dev.shunter.cli.Closer;
import dev.shunter.cli.MonitoredRouter;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.database.Database;
import dev.shunter.host.UserDirectories;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.OwnServers;
import dev.shunter.monitor.HttpSettings;
import dev.shunter.monitor.Monitor;
import dev.shunter.monitor.http.ApiSettings;
import dev.shunter.streams.Router;
import dev.shunter.streams.RouterSettings;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What {@code serve} and {@code up} both run: a broker unless there is one, the router, the API and the dashboard. Start them in that
 * order. Closing stops them all.
 */
final class Server implements AutoCloseable {

    private static final Duration REPAIR_INTERVAL = Duration.ofSeconds(5);

    private final Closer resources = new Closer();
    private final ListenOptions listen;
    private final @Nullable InetAddress address;
    private final boolean open;
    private final DataDirectory data;
    private final Access access;

    private @Nullable BuiltInBroker broker;
    private @Nullable Cluster cluster;
    private @Nullable Monitor monitor;
    private @Nullable Router router;
    private long repairedAt = System.nanoTime();
    private @Nullable String problem;

    /**
     * Takes the data directory.
     *
     * @param address the interface for {@code --listen}
     * @param open whether the user has given {@code --no-auth}
     */
    Server(Path directory, ListenOptions listen, @Nullable InetAddress address, boolean open) {
        this.listen = listen;
        this.address = address;
        this.open = open;
        this.data = resources.add(new DataDirectory(directory));
        this.access = data.access();
    }

    /** The resource is closed after all that is started later, and while the data directory is still held. */
    void alsoClose(AutoCloseable resource) {
        resources.add(resource);
    }

    Access access() {
        return access;
    }

    Path stateDirectory() {
        return data.state();
    }

    /** Has the owner's commands that name no cluster come to this one, by the link of this name. */
    void linkAs(String name) {
        try {
            OwnServers.link(name, access.ownersFile());
        } catch (IOException e) {
            // A service has no home, and its users come through the socket or with files.
            if (listen.host == null) {
                Terminal.note("cannot write in " + UserDirectories.state() + ", so give your workers --config "
                        + access.ownersFile());
            }
        }
    }

    /** The link is made first, so that a worker which is already waiting has the login as soon as the port answers. */
    BuiltInBroker startBroker(int port, String prefix, Map<String, String> settings) {
        String before = access.host();
        if (open && before != null) {
            throw new BadUsage(data.root() + " is that of a cluster with other computers, so give --listen " + before
                    + "; to open it to all on this computer, delete " + access.secrets());
        } else if (open) {
            broker = resources.add(BuiltInBroker.open(data.kafka(), port, settings));
            access.writeOwnersFile(broker.address(), false);
            return broker;
        }
        BuiltInBroker.Door door = new BuiltInBroker.Door(
                requireNonNullElse(listen.host, "localhost"),
                requireNonNullElse(address, InetAddress.getLoopbackAddress()),
                port,
                listen.host != null,
                access);
        access.prepare(door.host());
        if (listen.host != null && !listen.host.equals(before)) {
            access.setHost(listen.host);
            if (before != null) {
                Terminal.note("the host was " + before
                        + ", so hand out the access files again, or change bootstrap.servers in each copy");
            }
        }
        access.writeOwnersFile(door.address(), true);
        linkAs(Integer.toString(door.port()));
        broker = resources.add(BuiltInBroker.secured(data.kafka(), door, prefix, settings));
        return broker;
    }

    /** The cluster is closed with this server. */
    Monitor startApi(Cluster connected, HttpSettings http, @Nullable Path socket, Database.Settings history) {
        cluster = resources.add(connected);
        ApiSettings api = listen.api(access, address, socket, open);
        monitor = resources.add(new Monitor(cluster, http, api, history));
        if (api.tls() != null) {
            access.announceApi(requireNonNull(listen.host), monitor.server().securePort());
        }
        return monitor;
    }

    Router startRouter(RouterSettings settings, @Nullable Path notifyProgram) {
        Router.unpackNativeLibrary(data.state());
        router = resources.add(Router.start(requireNonNull(cluster), settings));
        requireNonNull(monitor).start(new MonitoredRouter(router, data.root()));
        if (notifyProgram != null) {
            monitor.notifyThrough(notifyProgram);
        }
        return router;
    }

    /** Call it often. Throws {@link ClusterException} if the router has died. A failure to tend the broker is only told, once. */
    void tend() {
        requireNonNull(router).check();
        if (broker == null) {
            return;
        }
        try {
            broker.takeUpPasswords();
            if (router.stall() != null && System.nanoTime() - repairedAt > REPAIR_INTERVAL.toNanos()) {
                repairedAt = System.nanoTime();
                broker.abortHangingTransactions(requireNonNull(cluster).prefix());
            }
            problem = null;
        } catch (ClusterException | IllegalStateException e) {
            if (!Objects.equals(problem, e.getMessage())) {
                Terminal.note("cannot change the broker's passwords or repair its transactions yet: " + e.getMessage());
            }
            problem = e.getMessage();
        }
    }

    /** Tells the owner how another computer joins this pool. */
    List<String> joining(String pool) {
        if (broker == null || access.host() == null) {
            return List.of();
        } else if (listen.host == null) {
            return List.of("no other computer can join, as one could with --listen " + access.host());
        }
        return List.of(
                "to add a computer, copy " + access.fileOf(Role.WORKER) + " to it, and run there:",
                "  sudo install -D -m 600 worker.properties /etc/shunter/worker.properties && rm worker.properties",
                "  sudo shunter worker --config /etc/shunter/worker.properties --pool " + pool + " --as-submitter",
                "without sudo and --as-submitter, a worker runs only the jobs of its own user and of administrators");
    }

    @Override
    public void close() {
        resources.close();
    }
}
