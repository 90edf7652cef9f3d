package dev.shunter.kafka;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.host.ClockSteps;
import dev.shunter.host.HostLoad;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Makes Kafka's clients for one cluster, and tells an outage from a broker that wants more than the settings offer. */
final class Clients {
    private static final int PATIENCE_MILLIS = (int) Cluster.PATIENCE.toMillis();

    private static final String PROTOCOL = "security.protocol";

    private final String bootstrapServers;
    private volatile KafkaSettings settings;
    private volatile boolean answersPlainly;
    private @Nullable Admin admin;
    private Runnable stopListening = () -> {};

    Clients(String bootstrapServers, KafkaSettings settings) {
        this.bootstrapServers = bootstrapServers;
        this.settings = settings;
    }

    /** The given settings, with the owner's login if the broker is this account's and they are neither a role's nor a user's. */
    KafkaSettings settings() {
        if (!answersPlainly
                && !settings.all().containsKey(PROTOCOL)
                && !settings.all().containsKey(HttpShunterClient.TOKEN)) {
            Map<String, String> login = OwnServers.loginAt(bootstrapServers);
            if (!login.isEmpty() && TlsProbe.ask(bootstrapServers) == TlsProbe.Answer.TLS) {
                settings = settings.with(login);
            }
        }
        return settings;
    }

    synchronized Admin admin() {
        if (admin == null) {
            admin = newAdmin();
            stopListening = ClockSteps.listen(step -> dropAdmin());
        }
        return admin;
    }

    private synchronized void dropAdmin() {
        close();
        admin = null;
    }

    <T> T await(Future<T> future) {
        try {
            return future.get();
        } catch (ExecutionException e) {
            throw failure(requireNonNullElse(e.getCause(), e));
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }

    synchronized void close() {
        stopListening.run();
        if (admin != null) {
            admin.close(Duration.ZERO);
        }
    }

    private Admin newAdmin() {
        // It refuses a request timeout, as a shared settings file may hold, above its overall one.
        String given = settings.forClient("admin").getOrDefault("request.timeout.ms", "");
        int overall = Math.max(PATIENCE_MILLIS, given.matches("\\d{1,9}") ? Integer.parseInt(given) : 0);
        return connect(
                "admin",
                Admin::create,
                Map.of("default.api.timeout.ms", overall, "request.timeout.ms", PATIENCE_MILLIS));
    }

    KafkaProducer<byte[], byte[]> producer(Map<String, Object> overrides) {
        return connect(
                "producer",
                config -> {
                    // Whatever the settings say: a report that is given up on leaves its job running for ever.
                    config.put("delivery.timeout.ms", Integer.MAX_VALUE);
                    // A broker that has restarted knows only a producer's last batch, and would write any other twice.
                    config.put("max.in.flight.requests.per.connection", 1);
                    config.putAll(overrides);
                    return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
                },
                Map.of(
                        "linger.ms",
                        1,
                        "batch.size",
                        128 * 1024,
                        "max.block.ms",
                        120_000,
                        // Otherwise an outage makes it forget its topics, and sends then block and fail.
                        "metadata.recovery.strategy",
                        "none"));
    }

    KafkaConsumer<byte[], byte[]> consumer(Map<String, Object> overrides) {
        return connect(
                "consumer",
                config -> {
                    config.putAll(overrides);
                    return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
                },
                Map.of(
                        "isolation.level",
                        "read_committed",
                        "auto.offset.reset",
                        "earliest",
                        "allow.auto.create.topics",
                        false,
                        "max.poll.records",
                        2000,
                        "default.api.timeout.ms",
                        PATIENCE_MILLIS));
    }

    private <T> T connect(String kind, Function<Map<String, Object>, T> factory, Map<String, Object> defaults) {
        Map<String, Object> config = new HashMap<>(defaults);
        config.put("enable.metrics.push", false);
        // Nothing reads these clients' metrics, and registering them is a good part of a command's time.
        config.put("metric.reporters", "");
        config.putAll(settings().forClient(kind));
        config.put("bootstrap.servers", bootstrapServers);
        if (!answersPlainly
                && config.getOrDefault(PROTOCOL, "PLAINTEXT")
                        .toString()
                        .toUpperCase(Locale.ROOT)
                        .endsWith("PLAINTEXT")) {
            TlsProbe.Answer answer = TlsProbe.ask(bootstrapServers);
            if (answer == TlsProbe.Answer.TLS) {
                throw needsTls();
            }
            answersPlainly = answer == TlsProbe.Answer.PLAIN;
        }
        try {
            return factory.apply(config);
        } catch (KafkaException | IllegalArgumentException | SecurityException e) {
            throw failure(e);
        }
    }

    RuntimeException failure(Throwable cause) {
        if (cause instanceof InterruptException interrupt) {
            return interrupt;
        }
        ClusterException failure = ClusterException.of(cause, bootstrapServers, settings);
        String protocol = settings.all().getOrDefault(PROTOCOL, "PLAINTEXT").toUpperCase(Locale.ROOT);
        if (failure.getCause() == null || !failure.isAbsence()) {
            return failure;
        }
        TlsProbe.Answer answer = TlsProbe.ask(bootstrapServers);
        if (answer == TlsProbe.Answer.PLAIN && protocol.endsWith("SSL")) {
            return new ClusterException("the broker at " + bootstrapServers
                    + " has no TLS, and the settings ask for it; leave out --config, and unset SHUNTER_CONFIG");
        }
        if (answer != TlsProbe.Answer.TLS || protocol.equals("SASL_SSL")) {
            return answer == TlsProbe.Answer.NOTHING ? failure : slow(cause);
        }
        if (settings().all().getOrDefault(PROTOCOL, "").equals("SASL_SSL")) {
            // The user's own broker has come up since the admin client was made without its login.
            dropAdmin();
            return ClusterException.absence("the broker at " + bootstrapServers + " has only just started. Try again");
        }
        return !protocol.equals("SSL")
                ? needsTls()
                : ClusterException.absence("the broker at " + bootstrapServers
                        + " is there, but does not answer; if it wants a password, security.protocol must be SASL_SSL");
    }

    private ClusterException slow(Throwable cause) {
        return new ClusterException(
                Code.UNAVAILABLE,
                "the broker at " + bootstrapServers + " is there, but has not answered in time; "
                        + requireNonNullElse(HostLoad.overload(), "it may be overloaded, paused or starting")
                        + ". Try again",
                cause);
    }

    private ClusterException needsTls() {
        return new ClusterException(
                "the broker at " + bootstrapServers
                        + " wants TLS and a password, and is not one that you started on this computer; give --config with one of its access files");
    }
}
