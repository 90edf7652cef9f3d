package dev.shunter.streams;

import dev.shunter.client.Cluster;
import io.micrometer.core.instrument.binder.kafka.KafkaStreamsMetrics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;
import org.jspecify.annotations.Nullable;

/** A running instance of the topology. Several with one prefix share the pools between them. */
public final class Router implements AutoCloseable {
    private final Cluster cluster;
    private final KafkaStreams streams;
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    private Router(Cluster cluster, KafkaStreams streams) {
        this.cluster = cluster;
        this.streams = streams;
    }

    /** Creates the topics that are missing, and starts to route. */
    public static Router start(Cluster cluster, RouterSettings settings) {
        int partitions = TopicSetup.ensure(cluster, settings);
        try {
            Topology topology = RouterTopology.build(cluster.prefix(), partitions, settings);
            Router router = new Router(cluster, new KafkaStreams(topology, config(cluster, settings)));
            router.streams.setUncaughtExceptionHandler(error -> {
                router.failure.compareAndSet(null, error);
                return StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
            });
            router.streams.start();
            return router;
        } catch (KafkaException e) {
            throw cluster.failure(e);
        }
    }

    /**
     * Unpacks RocksDB's native library here, for a process that will route live pools. Left to itself, RocksDB does so
     * in the temporary directory, at the first finished job, and leaves a copy behind at each kill.
     */
    public static void unpackNativeLibrary(Path directory) {
        try {
            org.rocksdb.NativeLibraryLoader.getInstance()
                    .loadLibrary(Files.createDirectories(directory).toString());
        } catch (IOException | UnsatisfiedLinkError e) {
            throw new IllegalStateException(
                    "cannot load RocksDB's library from " + directory + ": " + e.getMessage(), e);
        }
    }

    static Properties config(Cluster cluster, RouterSettings settings) {
        Properties config = new Properties();
        config.put("application.id", cluster.prefix());
        config.put("bootstrap.servers", cluster.bootstrapServers());
        config.put("processing.guarantee", "exactly_once_v2");
        config.put("state.dir", settings.stateDirectory().toString());
        config.put("num.stream.threads", settings.threads());
        config.put("commit.interval.ms", settings.commitInterval().toMillis());
        // Commits and timers wait for the poll to return.
        config.put("poll.ms", 10);
        // The two input topics need no order between them, so neither waits for the other.
        config.put("max.task.idle.ms", -1);
        config.put("enable.metrics.push", false);
        config.put("consumer.session.timeout.ms", 6000);
        config.put("consumer.heartbeat.interval.ms", 500);
        // A poll is held in memory whole, and each record may be a megabyte of nonsense.
        config.put("main.consumer.max.poll.records", 250);
        config.put("producer.batch.size", 128 * 1024);
        config.put("producer.max.request.size", TopicSetup.MAX_STATUS_BYTES);
        return config;
    }

    /** Whether it holds its share of the pools, with their state restored. */
    public boolean isReady() {
        return streams.state() == KafkaStreams.State.RUNNING;
    }

    /** Kafka Streams' word for it, such as {@code RUNNING} or {@code REBALANCING}. */
    public String state() {
        return streams.state().name();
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
        if (error != null) {
            throw cluster.failure(error);
        }
    }

    /** Commits, and leaves the group so that another instance can take over at once. */
    @Override
    public void close() {
        streams.close(CloseOptions.groupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP)
                .withTimeout(Duration.ofSeconds(15)));
    }
}
