package dev.shunter.cli.live;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.ShunterException;
import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.broker.Access;
import dev.shunter.broker.BuiltInBroker;
import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.cli.BadUsage;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.UpFiles;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.database.Database;
import dev.shunter.host.HostName;
import dev.shunter.host.PrivateFiles;
import dev.shunter.host.UserDirectories;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterProbe;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.kafka.OwnServers;
import dev.shunter.monitor.HttpSettings;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.RouterSettings;
import dev.shunter.streams.TopicSettings;
import dev.shunter.worker.Worker;
import dev.shunter.worker.WorkerSettings;
import dev.shunter.worker.hardware.Hardware;
import dev.shunter.worker.logs.LogSettings;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The one process of {@code up}: a {@link Server} and a worker. */
final class UpProcess {

    private static final Duration WORKER_PATIENCE = Duration.ofMinutes(5);

    /** No other router waits to take over, and it never gains a partition, so it can speak to the broker less often while it is idle. */
    private static final Map<String, String> SOLE_ROUTER = Map.of(
            "main.consumer.fetch.max.wait.ms",
            "3000",
            "main.consumer.heartbeat.interval.ms",
            "1500",
            // As it starts, it waits several times for what the broker is just setting up.
            "retry.backoff.ms",
            "20");

    private final UpCommand options;
    private final @Nullable InetAddress address;
    private final WorkerSettings work;
    private final RouterSettings routing;
    private final Database.Settings history;

    /** Throws {@link IllegalArgumentException} for faulty options, and changes nothing. */
    UpProcess(UpCommand options) {
        this.options = options;
        this.address = options.listen.address();
        this.history = options.history.in(UserDirectories.data());
        if (options.listen.socket != null) {
            throw new BadUsage("--socket is only for serve; up always uses the socket where commands look for it");
        }
        // Under the same name, it takes the place of the one that a crash has left in the pool.
        this.work = new WorkerSettings(
                UpFiles.POOL,
                Limits.checkName("the class's name", requireNonNullElseGet(options.machineClass, HostName::get)),
                HostName.get(),
                requireNonNullElseGet(options.slots, WorkerSettings::cores),
                List.of(),
                new LogSettings(
                        UserDirectories.state().resolve("logs"),
                        null,
                        options.keepLogs,
                        options.logSpace,
                        LogSettings.USUAL_PUBLISHED),
                options.slotVariable,
                options.leftovers.keep(),
                WORKER_PATIENCE,
                options.forEveryone ? WorkerSettings.Runs.FOR_EVERYONE : WorkerSettings.Runs.FOR_TRUSTED,
                options.hardware.hardware(true, options.slotVariable));
        // A pool lives on one partition, and each further one would only slow the start.
        this.routing = new RouterSettings(
                UserDirectories.data().resolve("state"),
                Codec.AVRO,
                new TopicSettings(1, null, options.retention),
                1,
                RouterSettings.LIVE_COMMIT_INTERVAL,
                RouterSettings.DEFAULT_DUPLICATE_WINDOW,
                false,
                options.keepVariables,
                options.notices.program() != null);
    }

    Hardware hardware() {
        return work.hardware();
    }

    /** Until a signal, and then until the running jobs have ended. */
    void run() throws InterruptedException {
        CountDownLatch stop = Interrupts.latch();
        try (Server server = new Server(UserDirectories.data(), options.listen, address, false)) {
            server.alsoClose(UpRecord::delete);
            UpRecord.delete();
            UpRecord.write(UpRecord.Phase.STARTING, "");
            closeStateDirectory();
            Access access = server.access();
            BuiltInBroker broker = server.startBroker(port(access), Topic.DEFAULT_PREFIX, options.broker.settings());
            server.linkAs(OwnServers.UP);
            Cluster cluster = new Cluster(
                    broker.routerAddress(),
                    Topic.DEFAULT_PREFIX,
                    new KafkaSettings(broker.routerLogin())
                            .with(SOLE_ROUTER)
                            .with(address == null ? Map.of() : access.identityKey()));
            Worker worker = new Worker(cluster, work, null);
            server.startApi(
                    cluster,
                    HttpSettings.behindSignIn(options.httpPort, access.token()),
                    SocketPlace.clear(UpFiles.socket()),
                    history);
            server.startRouter(routing, options.notices.program());
            serve(server, worker, stop, String.join("\n", server.joining(UpFiles.POOL)));
            awaitLeaving();
        }
    }

    private static void closeStateDirectory() {
        try {
            PrivateFiles.directory(UserDirectories.state());
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "cannot keep other users out of " + UserDirectories.state() + ": " + e, e);
        }
    }

    /** Each account can have its own {@code up}, so it takes any port. It keeps its last one if it can, for the owner's other workers. */
    private int port(Access access) {
        String last = access.lastAddress();
        if (options.broker.port != null || address != null) {
            return options.broker.port();
        } else if (last == null || last.endsWith(":" + BrokerOptions.USUAL_PORT)) {
            return 0;
        }
        try {
            return EmbeddedBroker.checkPort(
                    InetAddress.getLoopbackAddress(), Integer.parseInt(last.replaceFirst(".*:", "")));
        } catch (IllegalStateException taken) {
            return 0;
        }
    }

    private void serve(Server server, Worker worker, CountDownLatch stop, String joining) throws InterruptedException {
        FutureTask<Void> working = new FutureTask<>(() -> {
            worker.run();
            return null;
        });
        Thread thread = new Thread(working, "worker");
        thread.start();
        try {
            UpRecord.Phase phase = UpRecord.Phase.STARTING;
            while (!stop.await(phase == UpRecord.Phase.STARTING ? 20 : 500, TimeUnit.MILLISECONDS)) {
                server.tend();
                UpRecord.Phase now = worker.hasJoined() ? UpRecord.Phase.READY : phase;
                if (working.isDone()) {
                    now = UpRecord.Phase.NO_WORKER;
                }
                if (now == UpRecord.Phase.NO_WORKER && phase != now) {
                    explainEnd(working, phase == UpRecord.Phase.STARTING);
                }
                if (now == UpRecord.Phase.READY && phase != now) {
                    options.memory.save();
                }
                if (now != phase) {
                    UpRecord.write(now, joining);
                }
                phase = now;
            }
            worker.stop();
            UpRecord.write(UpRecord.Phase.STOPPING, joining);
            while (thread.isAlive() && !Files.exists(UpRecord.haste())) {
                server.tend();
                thread.join(100);
            }
        } finally {
            worker.stopNow();
            thread.join();
        }
    }

    /** Other computers may still need the router, so only a worker that never joined ends the process. */
    private static void explainEnd(Future<Void> working, boolean fatal) throws InterruptedException {
        try {
            working.get();
            Terminal.note("the worker has left the pool");
        } catch (ExecutionException e) {
            String cause = "the worker has failed: "
                    + requireNonNullElse(e.getCause(), e).getMessage();
            if (fatal) {
                throw new IllegalStateException(cause, e);
            }
            Terminal.error(cause);
        }
    }

    /** Until the router has taken the worker's last reports, so that whoever waits for a job sees its end. */
    private static void awaitLeaving() {
        try (ShunterClient api = HttpShunterClient.connect(UpFiles.socket())) {
            ClusterProbe.poll(
                    () -> api.pool(UpFiles.POOL).machines().stream().noneMatch(machine -> isOwn(machine.name())));
        } catch (ShunterException e) {
            LoggerFactory.getLogger(UpProcess.class).debug("The reports wait in their topic", e);
        }
    }

    /** Whether this is a machine of its worker. */
    static boolean isOwn(@Nullable String machine) {
        return machine != null && machine.matches(Pattern.quote(HostName.get()) + "-\\d+");
    }
}
