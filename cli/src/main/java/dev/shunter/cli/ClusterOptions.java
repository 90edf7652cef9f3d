package dev.shunter.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.ShunterException;
import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.kafka.KafkaShunterClient;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.kafka.OwnServers;
import dev.shunter.kafka.registry.SchemaRegistry;
import dev.shunter.launch.Proofs;
import dev.shunter.schemas.Topic;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the cluster is, and whether a command goes to its API or to its topics. */
public final class ClusterOptions {
    public static final String NO_SERVER =
            "you have no server running on this computer; start one with 'shunter up' or 'shunter serve', or name one with --config or --bootstrap-server";

    private static final String VARIABLE = "SHUNTER_CONFIG";

    @Option(
            names = "--bootstrap-server",
            paramLabel = "HOST:PORT",
            order = 30,
            description =
                    "The Kafka cluster. Default: the Shunter server on this computer. replay and serve start a broker of their own.")
    @Nullable
    String bootstrapServers;

    @Option(
            names = "--topic-prefix",
            paramLabel = "PREFIX",
            order = 31,
            description = "The start of every topic's name. It is also the routers' application id. Default: shunter.")
    @Nullable
    String prefix;

    @Option(
            names = "--config",
            paramLabel = "FILE",
            order = 32,
            description = "A user's file, an access file or Kafka settings. Default: the variable SHUNTER_CONFIG.")
    @Nullable
    Path config = System.getenv(VARIABLE) == null ? null : Path.of(System.getenv(VARIABLE));

    @Option(
            names = "--schema-registry",
            paramLabel = "URL",
            order = 33,
            description = "The address of a schema registry. Default: the one in the Kafka settings.")
    @Nullable
    String registry;

    private @Nullable KafkaSettings settings;
    private @Nullable HttpShunterClient api;
    private boolean looked;

    public String prefix() {
        return prefix != null ? prefix : settings().all().getOrDefault(KafkaSettings.PREFIX, Topic.DEFAULT_PREFIX);
    }

    public @Nullable Path file() {
        return config;
    }

    public boolean has(String setting) {
        return settings().all().containsKey(setting);
    }

    /** The cluster that the user named, by the flag or in the settings, or null. */
    public @Nullable String named() {
        return bootstrapServers != null ? bootstrapServers : settings().all().get("bootstrap.servers");
    }

    /** Whether the options name no broker, or the address of a plain {@code serve}. */
    public boolean isUsualAddress() {
        String servers = named();
        return servers == null || servers.matches("(localhost|127\\.0\\.0\\.1):9092");
    }

    /** What tells this cluster from others, in words that stay the same from one command to the next. */
    public List<String> identity() {
        if (isUsersFile()) {
            return List.of(settings().all().getOrDefault(HttpShunterClient.URL, ""), prefix());
        }
        Path socket = api() == null ? null : LocalSocket.named();
        return List.of(socket != null ? socket.toString() : requireNonNullElse(named(), "localhost:9092"), prefix());
    }

    /** The live pools that a command which names none may mean. A cluster that nothing has named or shown is not asked. */
    List<String> openPools() {
        if (UpFiles.isUp() && config == null && named() == null && LocalSocket.named() == null) {
            return List.of(UpFiles.POOL);
        } else if (api() == null && named() == null) {
            return List.of();
        }
        try (ShunterClient client = client()) {
            return client.pools().stream()
                    .filter(pool ->
                            pool.name().equals(UpFiles.POOL) || (pool.live() && pool.phase() != PoolInfo.Phase.CLOSED))
                    .map(PoolInfo::name)
                    .toList();
        } catch (ShunterException e) {
            return List.of();
        } finally {
            looked = false;
        }
    }

    /** For every operation on jobs and pools. */
    public ShunterClient client() {
        ShunterClient api = api();
        if (api != null) {
            return api;
        }
        KafkaSettings located = located();
        return clientOf(serversOf(located), prefix(), located);
    }

    /**
     * For an operation whose request may be large. What the socket of the user's own server does not take goes to that server's broker.
     * Returns the exit status.
     */
    public int run(ToIntFunction<ShunterClient> operation) {
        try (ShunterClient client = client()) {
            return operation.applyAsInt(client);
        } catch (ShunterException e) {
            if (e.code() != ShunterException.Code.TOO_LARGE
                    || api == null
                    || isUsersFile()
                    || LocalSocket.named() != null
                    || LocalSocket.SHARED.equals(LocalSocket.find())
                    || OwnServers.running() == null) {
                throw e;
            }
            Terminal.note("this is too large for the API, so it goes to Kafka");
            api = null;
            return run(operation);
        }
    }

    /** Null if the command is to speak to Kafka. */
    public @Nullable HttpShunterClient api() {
        if (!looked) {
            looked = true;
            Path socket = bootstrapServers == null
                            && prefix == null
                            && settings().all().isEmpty()
                            && config == null
                    ? LocalSocket.find()
                    : null;
            if (isUsersFile()) {
                api = HttpShunterClient.connect(settings().all());
            } else if (socket == null) {
                api = null;
            } else {
                api = HttpShunterClient.connect(socket);
            }
        }
        return api;
    }

    private boolean isUsersFile() {
        return bootstrapServers == null && isUsers(settings());
    }

    private static boolean isUsers(KafkaSettings file) {
        return file.all().containsKey(HttpShunterClient.URL) || file.all().containsKey(HttpShunterClient.TOKEN);
    }

    /** A guess from a command line that has not been parsed yet, for a warm-up that must begin at once. It errs towards no. */
    public static boolean seemsToUseKafka(List<String> words) {
        String file = System.getenv(VARIABLE);
        for (int i = 0; i < words.size() && !words.get(i).equals("--"); i++) {
            String[] option = words.get(i).split("=", 2);
            if (option[0].equals("--bootstrap-server")) {
                return true;
            } else if (option[0].equals("--config")) {
                file = option.length > 1 ? option[1] : words.get(Math.min(i + 1, words.size() - 1));
            }
        }
        try {
            // A pipe can be read only once.
            return file == null
                    ? !LocalSocket.mayExist()
                    : new File(file).isFile() && !isUsers(KafkaSettings.load(Path.of(file), Map.of()));
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    public static ShunterClient clientOf(String servers, String prefix, KafkaSettings settings) {
        return KafkaShunterClient.connect(
                settings.with(Map.of("bootstrap.servers", servers, KafkaSettings.PREFIX, prefix))
                        .all());
    }

    /** For the router, the workers and the monitor. */
    public Cluster connect(Map<String, String> more) {
        refuseUsersFile();
        KafkaSettings located = located();
        return new Cluster(serversOf(located), prefix(), located.with(more));
    }

    /** For a broker in this process, with these settings on top of the user's. */
    public Cluster connect(String servers, Map<String, String> more) {
        refuseUsersFile();
        return new Cluster(servers, prefix(), settings().with(more));
    }

    private void refuseUsersFile() {
        if (isUsersFile()) {
            throw new IllegalArgumentException(
                    config + " is a user's file, which gives no access to Kafka; this command needs a role's");
        }
    }

    /** Whether the options name no cluster, and the user has no server running either. */
    public boolean lacksServer() {
        return named() == null && !isUsersFile() && OwnServers.running() == null;
    }

    /** The settings with a broker's address. Any account could be listening on a well-known port, so none is tried. */
    private KafkaSettings located() {
        String servers = named();
        if (servers != null) {
            return settings().with(Map.of("bootstrap.servers", servers));
        }
        Map<String, String> own = OwnServers.running();
        if (own == null) {
            throw ClusterException.absence(NO_SERVER);
        }
        return new KafkaSettings(own).with(settings().all());
    }

    private static String serversOf(KafkaSettings located) {
        String servers = requireNonNull(located.all().get("bootstrap.servers"));
        if (!servers.matches("\\s*\\S+:\\d{1,5}\\s*(,\\s*\\S+:\\d{1,5}\\s*)*")) {
            throw new IllegalArgumentException(
                    "the bootstrap server must be HOST:PORT, or several with commas between");
        }
        return servers;
    }

    private KafkaSettings settings() {
        if (settings == null) {
            settings = KafkaSettings.load(config, System.getenv())
                    .with(registry == null ? Map.of() : Map.of(SchemaRegistry.URL, registry));
            settings.all().keySet().stream()
                    .filter(key -> !key.equals("bootstrap.servers") && !isKnown(KafkaSettings.unscoped(key)))
                    .sorted()
                    // A stray line is a key too, and may be part of a secret.
                    .forEach(key -> Terminal.note("Kafka itself has no setting "
                            + (key.matches("(?i)[a-z]+(\\.[a-z]+)+") ? key : "like one of those given")));
        }
        return settings;
    }

    private static boolean isKnown(String key) {
        return Stream.of(
                                "config.providers",
                                "topic.",
                                "schema.registry.",
                                "basic.auth.",
                                "shunter.api.",
                                Proofs.KEY,
                                KafkaSettings.PREFIX)
                        .anyMatch(key::startsWith)
                || ConsumerConfig.configNames().contains(key)
                || ProducerConfig.configNames().contains(key)
                || AdminClientConfig.configNames().contains(key)
                || StreamsConfig.configDef().names().contains(key);
    }
}
