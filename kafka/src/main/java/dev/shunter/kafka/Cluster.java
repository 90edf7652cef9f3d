package dev.shunter.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.kafka.registry.SchemaRegistry;
import dev.shunter.launch.Proofs;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.MurmurHash2;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.jspecify.annotations.Nullable;

/** One Shunter installation on a Kafka cluster: where it is, and what its topics are called. */
public final class Cluster implements AutoCloseable {
    /** How long to wait for an answer. It lets a command that finds nobody say so within ten seconds of its start. */
    public static final Duration PATIENCE = Duration.ofSeconds(6);

    /** How long to wait for a broker or a router that is known to be there. On a slow computer, its first answers take many seconds. */
    public static final Duration LONG_PATIENCE = Duration.ofSeconds(60);

    private static final Pattern PREFIX = Pattern.compile("[a-zA-Z0-9][a-zA-Z0-9._-]{0,99}");

    private final String bootstrapServers;
    private final String prefix;

    private final Clients clients;
    private final ClusterClock clock = new ClusterClock();
    private final ClusterProbe probe = new ClusterProbe(this);
    private final @Nullable SchemaRegistry registry;
    private final @Nullable Proofs proofs;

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
        this.proofs = Proofs.of(settings.all());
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
        return clients.settings();
    }

    /** Null unless the settings name one. */
    public @Nullable SchemaRegistry registry() {
        return registry;
    }

    /** Null unless the settings have the key, as only a router's and an API's should. */
    public @Nullable Proofs proofs() {
        return proofs;
    }

    public String name(Topic topic) {
        return topic.named(prefix);
    }

    public ClusterClock clock() {
        return clock;
    }

    public ClusterProbe probe() {
        return probe;
    }

    /** Shared by all callers, and closed with this. */
    public Admin admin() {
        return clients.admin();
    }

    /** The result of an admin call, or a {@link ClusterException} whose cause is Kafka's exception. */
    public <T> T await(Future<T> future) {
        return clients.await(future);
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

    @Override
    public void close() {
        if (registry != null) {
            registry.close();
        }
        clients.close();
    }
}
