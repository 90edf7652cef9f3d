package dev.shunter.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.client.registry.SchemaRegistry;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.MurmurHash2;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** One Shunter installation on a Kafka cluster: where it is, what its topics are called, and clients for them. */
public final class Cluster implements AutoCloseable {
    /** How long to wait for an answer. It lets a command that finds nobody say so within ten seconds of its start. */
    public static final Duration PATIENCE = Duration.ofSeconds(6);

    private static final Pattern PREFIX = Pattern.compile("[a-zA-Z0-9][a-zA-Z0-9._-]{0,99}");

    private final String bootstrapServers;
    private final String prefix;
    private final KafkaSettings settings;
    private final Clients clients;
    private @Nullable Admin admin;
    private final @Nullable SchemaRegistry registry;
    private final AtomicReference<@Nullable Future<Optional<Boolean>>> asked = new AtomicReference<>();
    private volatile int partitions;

    public Cluster(String bootstrapServers, String prefix) {
        this(bootstrapServers, prefix, KafkaSettings.NONE);
    }

    /** Connects only when something is asked of it. */
    public Cluster(String bootstrapServers, String prefix, KafkaSettings settings) {
        if (!PREFIX.matcher(prefix).matches()) {
            throw new IllegalArgumentException(
                    "a topic prefix is up to 100 letters, digits, dots, dashes and underscores");
        }
        this.bootstrapServers = bootstrapServers;
        this.prefix = prefix;
        this.settings = settings;
        this.clients = new Clients(bootstrapServers, settings);
        this.registry =
                settings.all().containsKey(SchemaRegistry.URL) ? new SchemaRegistry(settings.all(), prefix) : null;
    }

    /** The partition that a pool lives on, in every topic. It is where Java's producer puts the pool's name as a key. */
    public static int partitionOf(String pool, int partitions) {
        byte[] key = pool.getBytes(UTF_8);
        return (MurmurHash2.hash32(key, key.length) & Integer.MAX_VALUE) % partitions;
    }

    public String bootstrapServers() {
        return bootstrapServers;
    }

    /** Also the routers' application id, and so their consumer group. */
    public String prefix() {
        return prefix;
    }

    public KafkaSettings settings() {
        return settings;
    }

    /** Null unless the settings name one. */
    public @Nullable SchemaRegistry registry() {
        return registry;
    }

    public String name(Topic topic) {
        return topic.named(prefix);
    }

    /** Shared by all callers, and closed with this. */
    public synchronized Admin admin() {
        if (admin == null) {
            admin = clients.admin();
        }
        return admin;
    }

    /** The number of partitions of each topic. Throws {@link ClusterException} if there is no broker, or no topics. */
    public int partitions() {
        if (partitions == 0) {
            try (Cursor cursor = new Cursor(this)) {
                return cursor.partitions();
            }
        }
        return partitions;
    }

    /** The same, with a consumer that the caller has anyway. */
    int partitions(KafkaConsumer<?, ?> consumer) {
        try {
            // Every role may describe the rejections, and a router that is starting creates them in a moment.
            if (partitions == 0
                    && !poll(() -> (partitions = consumer.partitionsFor(name(Topic.REJECTIONS), PATIENCE)
                                    .size())
                            > 0)) {
                throw noRouter();
            }
            return partitions;
        } catch (KafkaException e) {
            throw failure(e);
        }
    }

    /** Whether a router is in the consumer group. Empty if this client is not allowed to know. */
    public Optional<Boolean> hasRouter() {
        Future<Optional<Boolean>> early = asked.getAndSet(null);
        return early != null ? await(early) : lookForRouter();
    }

    /** Has the answer to the next {@link #hasRouter} found on another thread, while the caller sets up its other clients. */
    public void askForRouter() {
        FutureTask<Optional<Boolean>> task = new FutureTask<>(this::lookForRouter);
        asked.set(task);
        Thread thread = new Thread(task, "find-router");
        thread.setDaemon(true);
        thread.start();
    }

    private Optional<Boolean> lookForRouter() {
        try {
            return Optional.of(
                    !await(admin().describeClassicGroups(List.of(prefix)).all()).values().stream()
                            .allMatch(group -> group.members().isEmpty()));
        } catch (ClusterException e) {
            if (e.getCause() instanceof GroupIdNotFoundException) {
                return Optional.of(false);
            }
            if (e.getCause() instanceof GroupAuthorizationException) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** For a topic that release 1 did not have. Throws {@link ClusterException} if it is missing or may not be seen. */
    public void requireTopic(Topic topic) {
        try {
            await(admin().describeTopics(List.of(name(topic))).allTopicNames());
        } catch (ClusterException e) {
            if (e.getCause() instanceof UnknownTopicOrPartitionException) {
                throw new ClusterException("there is no topic " + name(topic)
                        + "; it needs a router of 0.2.0 or later, which creates it if it may");
            }
            if (e.getCause() instanceof TopicAuthorizationException) {
                throw new ClusterException("the topic " + name(topic) + " may not be used; check the ACLs");
            }
            throw e;
        }
    }

    /** Throws {@link ClusterException} if no broker answers. A poll never fails for want of one, so readers ask this. */
    public void requireBroker() {
        await(admin().describeCluster().clusterId());
    }

    /** Throws {@link ClusterException} if it is known that no router runs, and none turns up soon. */
    public void requireRouter() {
        if (!poll(() -> hasRouter().orElse(true))) {
            throw noRouter();
        }
    }

    /** The result of an admin call, or a {@link ClusterException} whose cause is Kafka's exception. */
    public <T> T await(Future<T> future) {
        try {
            return future.get();
        } catch (ExecutionException e) {
            throw failure(requireNonNullElse(e.getCause(), e));
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }

    /** Puts a client's failure into words. An interrupt stays what it is, so that Ctrl-C is not reported as a fault. */
    public RuntimeException failure(Throwable cause) {
        return clients.failure(cause);
    }

    public KafkaProducer<byte[], byte[]> producer(Map<String, Object> overrides) {
        return clients.producer(overrides);
    }

    KafkaConsumer<byte[], byte[]> consumer(Map<String, Object> overrides) {
        return clients.consumer(overrides);
    }

    /** Asks until the answer is yes or {@link #PATIENCE} runs out. */
    public static boolean poll(BooleanSupplier condition) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - deadline > 0) {
                return false;
            }
            try {
                Thread.sleep(50);
            } catch (InterruptedException e) {
                throw new InterruptException(e);
            }
        }
        return true;
    }

    private ClusterException noRouter() {
        return new ClusterException(
                "no router is running for the topics '" + prefix + ".*' at " + bootstrapServers
                        + "; start one with 'shunter serve', or check --topic-prefix",
                null,
                true);
    }

    @Override
    public synchronized void close() {
        if (registry != null) {
            registry.close();
        }
        if (admin != null) {
            admin.close(Duration.ZERO);
        }
    }
}
