package dev.shunter.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.BrokerIdNotRegisteredException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.jspecify.annotations.Nullable;

/** A KRaft node that is broker and controller at once. Only a {@link BuiltInBroker} listens beyond loopback. */
public final class EmbeddedBroker implements AutoCloseable {
    /** The settings with which it waits for the disk before it confirms a record. It then serves more requests at a time. */
    public static final Map<String, String> FSYNC = Map.of("log.flush.interval.messages", "1", "num.io.threads", "8");

    private static final String LOOPBACK = "127.0.0.1";

    /** One more listener, as Kafka writes them. */
    record Listener(String bound, String advertised) {}

    private final KafkaRaftServer server;
    private final int port;

    private EmbeddedBroker(KafkaRaftServer server, int port) {
        this.server = server;
        this.port = port;
    }

    /** Starts on the data in this directory, or with none if it is new. Port 0 takes any that is free. */
    public static EmbeddedBroker start(Path directory, int port) {
        return start(directory, port, Uuid.randomUuid().toString(), Map.of());
    }

    /** Starts on the data in this directory, as a node of a given cluster and with other settings. */
    public static EmbeddedBroker start(Path directory, int port, String clusterId, Map<String, String> overrides) {
        int[] ports = freePorts(port);
        Properties config = config(directory, ports[0], ports[1]);
        config.putAll(overrides);
        return start(directory, ports[0], clusterId, config, Map.of());
    }

    /** @param login the Kafka settings of a client that may do anything */
    static EmbeddedBroker start(
            Path directory, @Nullable Listener outside, Map<String, String> overrides, Map<String, String> login) {
        int[] ports = freePorts(0);
        Properties config = config(directory, ports[0], ports[1]);
        if (outside != null) {
            config.put("listeners", config.get("listeners") + "," + outside.bound);
            config.put("advertised.listeners", "PLAINTEXT://" + LOOPBACK + ":" + ports[0] + "," + outside.advertised);
        }
        config.putAll(overrides);
        return start(directory, ports[0], Uuid.randomUuid().toString(), config, login);
    }

    private static EmbeddedBroker start(
            Path directory, int port, String clusterId, Properties config, Map<String, String> login) {
        FatalErrors.explainFor(directory);
        // An interrupt in the middle of start-up would leave threads behind, so it waits until that is over.
        try {
            return CompletableFuture.supplyAsync(
                            () -> new EmbeddedBroker(launch(directory, clusterId, config, login), port),
                            task -> new Thread(task, "broker-start").start())
                    .join();
        } catch (CompletionException e) {
            Throwable cause = e;
            while (cause.getCause() != null) {
                cause = cause.getCause();
            }
            throw new IllegalStateException(
                    "the embedded broker could not start in " + directory + ": "
                            + FatalErrors.withAdvice(directory, String.valueOf(cause.getMessage())),
                    e);
        }
    }

    public String bootstrapServers() {
        return LOOPBACK + ":" + port;
    }

    private static KafkaRaftServer launch(
            Path directory, String clusterId, Properties config, Map<String, String> login) {
        if (Files.exists(directory.resolve("meta.properties"))) {
            unregisterLastRun(config, login);
        } else {
            try {
                new Formatter()
                        .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
                        .setNodeId(Integer.parseInt(config.getProperty("node.id")))
                        .setClusterId(clusterId)
                        .addDirectory(directory.toString())
                        .setMetadataLogDirectory(directory.toString())
                        .setControllerListenerName("CONTROLLER")
                        .run();
            } catch (Exception e) {
                throw new IllegalStateException(e);
            }
        }
        return startNode(config);
    }

    /**
     * A node that finds its last run still registered leads its partitions on the old metadata, until that run's session
     * ends and they all lose their leader. Kafka 4.4 then skips the markers of any transaction that it was ending, and
     * readers of committed records are stuck behind it for good. So the controller starts alone first, to end that run.
     */
    private static void unregisterLastRun(Properties config, Map<String, String> login) {
        String address = config.getProperty("controller.quorum.voters").replaceFirst(".*@", "");
        Properties controllerOnly = new Properties();
        controllerOnly.putAll(config);
        controllerOnly.put("process.roles", "controller");
        controllerOnly.put("listeners", "CONTROLLER://" + address);
        controllerOnly.remove("advertised.listeners");
        Map<String, Object> client = new HashMap<>(login);
        client.put("bootstrap.controllers", address);
        KafkaRaftServer controller = startNode(controllerOnly);
        try {
            long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
            while (!unregister(client, Integer.parseInt(config.getProperty("node.id")))) {
                if (System.nanoTime() - deadline > 0) {
                    throw new IllegalStateException("its controller has not loaded the metadata within a minute");
                }
                Thread.sleep(100);
            }
        } catch (ExecutionException | InterruptedException e) {
            throw new IllegalStateException(e);
        } finally {
            controller.shutdown();
            controller.awaitShutdown();
        }
    }

    /** Returns false if it is too early: on a busy computer, a controller answers before it has loaded its metadata. */
    private static boolean unregister(Map<String, Object> client, int node)
            throws ExecutionException, InterruptedException {
        try (Admin admin = Admin.create(client)) {
            admin.unregisterBroker(node).all().get();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof UnsupportedVersionException) {
                return false;
            }
            if (!(e.getCause() instanceof BrokerIdNotRegisteredException)) {
                throw e;
            }
        }
        return true;
    }

    private static KafkaRaftServer startNode(Properties config) {
        KafkaRaftServer server = new KafkaRaftServer(KafkaConfig.fromProps(config, false), Time.SYSTEM);
        try {
            server.startup();
        } catch (RuntimeException e) {
            server.shutdown();
            throw e;
        }
        return server;
    }

    private static Properties config(Path directory, int port, int controllerPort) {
        if (directory.toString().contains(",")) {
            throw new IllegalArgumentException(
                    "Kafka cannot keep its data in " + directory + ", since the path holds a comma");
        }
        Properties config = new Properties();
        config.put("process.roles", "broker,controller");
        config.put("node.id", "1");
        config.put("log.dirs", directory.toString());
        config.put(
                "listeners",
                "PLAINTEXT://" + LOOPBACK + ":" + port + ",CONTROLLER://" + LOOPBACK + ":" + controllerPort);
        config.put("controller.listener.names", "CONTROLLER");
        config.put("controller.quorum.voters", "1@" + LOOPBACK + ":" + controllerPort);
        config.put("auto.create.topics.enable", "false");
        // A stream can write 100 MB a second, which must leave the disk as fast.
        config.put("log.retention.check.interval.ms", "1000");
        config.put("log.initial.task.delay.ms", "2000");
        config.put("socket.send.buffer.bytes", "-1");
        config.put("socket.receive.buffer.bytes", "-1");
        // One node has nothing to replicate to, and nobody to wait for or hand over to.
        config.put("offsets.topic.replication.factor", "1");
        config.put("offsets.topic.num.partitions", "1");
        config.put("transaction.state.log.replication.factor", "1");
        config.put("transaction.state.log.min.isr", "1");
        config.put("transaction.state.log.num.partitions", "1");
        config.put("group.initial.rebalance.delay.ms", "0");
        config.put("controlled.shutdown.enable", "false");
        // A dead router's open transaction holds up every reader until the broker gets round to aborting it.
        config.put("transaction.abort.timed.out.transaction.cleanup.interval.ms", "1000");
        // A transaction that begins while the last one's markers are being written is put off, by default for 20 ms.
        config.put("add.partitions.to.txn.retry.backoff.ms", "1");
        // These records tell other nodes that the controller is alive, and cost an idle one a write twice a second.
        config.put("metadata.max.idle.interval.ms", "0");
        // Each of these threads wakes several times a second, and the defaults are for a cluster's load.
        config.put("num.io.threads", "3");
        config.put("num.network.threads", "2");
        config.put("background.threads", "2");
        config.put("group.coordinator.threads", "1");
        config.put("log.cleaner.dedupe.buffer.size", Integer.toString(16 << 20));
        return config;
    }

    /** The client port and one for the controller. */
    private static int[] freePorts(int port) {
        try (ServerSocket client = bind(InetAddress.getLoopbackAddress(), port);
                ServerSocket controller = bind(InetAddress.getLoopbackAddress(), 0)) {
            return new int[] {client.getLocalPort(), controller.getLocalPort()};
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns the port, or for 0 one that is free. */
    public static int checkPort(InetAddress address, int port) {
        try (ServerSocket socket = bind(address, port)) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Binding first gives a plain message where Kafka would not. */
    private static ServerSocket bind(InetAddress address, int port) {
        if (port < 0 || port > 65_535) {
            throw new IllegalArgumentException(port + " is not a port number");
        }
        try {
            return new ServerSocket(port, 1, address);
        } catch (IOException e) {
            throw new IllegalStateException(
                    "cannot listen on port " + port + " of " + address.getHostAddress() + ": " + e.getMessage()
                            + "; choose another with --kafka-port" + (address.isLoopbackAddress() ? "" : " or --bind"),
                    e);
        }
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }
}
