package dev.shunter.streams;

import static java.util.Objects.requireNonNull;

import dev.shunter.host.ClockSteps;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.registry.SchemaRegistry;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.topics.TopicLayout;
import dev.shunter.streams.topics.TopicSetup;
import dev.shunter.streams.workarounds.PreCommitHook;
import dev.shunter.streams.workarounds.RouterClients;
import dev.shunter.text.Figures;
import io.micrometer.core.instrument.binder.kafka.KafkaStreamsMetrics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;
import org.jspecify.annotations.Nullable;
import org.rocksdb.NativeLibraryLoader;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running instance of the topology. Several with one prefix share the pools between them. */
public final class Router implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Router.class);

    /**
     * Why a router has not been routing for half a minute.
     *
     * @param mayPass whether it only waits for a broker or for its state, which a restart would not hasten
     */
    public record Stall(String reason, boolean mayPass) {}

    private final Cluster cluster;
    private final StallWatch watch;
    private final Runnable stopListening;
    private final KafkaStreams streams;
    private final Restarts restarts = new Restarts(ClockSteps.steady());
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    private Router(Cluster cluster, KafkaStreams streams, RouterClients clients) {
        this.cluster = cluster;
        this.streams = streams;
        this.watch = new StallWatch(cluster, streams, ClockSteps.steady(), clients::endThreads);
        // A stream thread's timers would all wait for the clock to catch up, and a fresh thread has fresh ones.
        this.stopListening = ClockSteps.listen(step -> {
            LOG.warn(
                    "The clock has stepped back by {}, so routing starts afresh",
                    Figures.duration(Figures.inSeconds(step)));
            watch.clockSteppedBack();
            clients.endThreads();
        });
    }

    /** Creates the topics that are missing, and starts to route. */
    public static Router start(Cluster cluster, RouterSettings settings) {
        if (settings.framed()) {
            registerSchemas(cluster);
        }
        TopicLayout topics = TopicSetup.ensure(cluster, settings);
        SchemaRegistry registry = cluster.registry();
        if (registry != null) {
            registry.start();
        }
        try {
            RouterClients clients = new RouterClients();
            Topology topology = RouterTopology.build(new RouterTopology.Parts(
                    cluster.prefix(),
                    topics,
                    settings,
                    registry,
                    cluster.proofs(),
                    new BrokersInputTopics(cluster, clients),
                    new PreCommitHook()));

            Router router = new Router(
                    cluster, new KafkaStreams(topology, StreamsSettings.paced(cluster, settings), clients), clients);
            router.streams.setUncaughtExceptionHandler(router::onFailure);
            router.streams.start();
            return router;
        } catch (KafkaException e) {
            throw cluster.failure(e);
        }
    }

    /** For a router that writes a registry's framing. Throws {@link ClusterException}. */
    public static void registerSchemas(Cluster cluster) {
        requireNonNull(cluster.registry())
                .register(EnumSet.complementOf(EnumSet.of(Topic.LOGS, Topic.ENVIRONMENTS, Topic.NUMBERS)));
    }

    /** A fresh thread starts from what was committed, so trying again is always safe. */
    private StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse onFailure(Throwable error) {
        if (RouterClients.wasEnded(error)) {
            return StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.REPLACE_THREAD;
        }
        if (restarts.allowsAnotherAfter(error)) {
            // A timeout says nothing of the brokers' being there, which the usual wording takes it for.
            String message = cluster.settings()
                    .redact(String.valueOf(error.getMessage())
                            + (error.getCause() == null
                                    ? ""
                                    : ": " + error.getCause().getMessage()));
            watch.threadFailed(message);
            LOG.warn("Starting a stream thread afresh: {}", Text.printable(message));
            return StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.REPLACE_THREAD;
        }
        failure.compareAndSet(null, error);
        return StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
    }

    /**
     * Unpacks RocksDB's native library here, for a process that will route live pools. Left to itself, RocksDB does so
     * in the temporary directory, at the first finished job, and leaves a copy behind at each kill.
     */
    public static void unpackNativeLibrary(Path directory) {
        try {
            NativeLibraryLoader.getInstance()
                    .loadLibrary(Files.createDirectories(directory).toString());
        } catch (IOException | UnsatisfiedLinkError e) {
            throw new IllegalStateException(
                    "cannot load RocksDB's library from " + directory + ": " + e.getMessage(), e);
        }
    }

    /** Whether it holds its share of the pools, with their state restored. */
    public boolean isReady() {
        return streams.state() == KafkaStreams.State.RUNNING;
    }

    /** Kafka Streams' word for it, such as {@code RUNNING} or {@code REBALANCING}. */
    public String state() {
        return streams.state().name();
    }

    public @Nullable Stall stall() {
        return watch.stall();
    }

    public boolean hasFailed() {
        return failure.get() != null;
    }

    /** Kafka Streams' own metrics, and its clients'. */
    public KafkaStreamsMetrics metrics(ScheduledExecutorService refresher) {
        return new KafkaStreamsMetrics(streams, List.of(), refresher, Duration.ofSeconds(15));
    }

    /** Throws {@link ClusterException} if the router has died. */
    public void check() {
        Throwable error = failure.get();
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            if (cause instanceof OutOfMemoryError memory) {
                throw memory;
            }
        }
        if (error != null) {
            throw cluster.failure(error);
        }
    }

    /** Commits, and leaves the group so that another instance can take over at once. */
    @Override
    public void close() {
        stopListening.run();
        watch.close();
        streams.close(CloseOptions.groupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP)
                .withTimeout(Duration.ofSeconds(15)));
    }
}
