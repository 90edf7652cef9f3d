package dev.shunter.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.ClusterProbe;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.topics.HangingTransaction;
import java.net.InetAddress;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.ScramCredentialInfo;
import org.apache.kafka.clients.admin.ScramMechanism;
import org.apache.kafka.clients.admin.UserScramCredentialAlteration;
import org.apache.kafka.clients.admin.UserScramCredentialUpsertion;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The broker of {@code serve}, {@code up} and {@code replay}. Other processes come to its door by TLS, with a password. The router, and
 * the broker and its controller between themselves, stay on loopback, with passwords that are new at each start and never leave this
 * process.
 */
public final class BuiltInBroker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BuiltInBroker.class);
    static final String PLAIN = "org.apache.kafka.common.security.plain.PlainLoginModule required ";
    private static final int SCRAM_ITERATIONS = 4096;

    /**
     * Where other processes find the broker.
     *
     * @param bind the interface that it listens on
     * @param shared whether its access files are handed to other people or computers
     */
    public record Door(String host, InetAddress bind, int port, boolean shared, Access access) {

        /** Port 0 stands for any that is free. Throws {@link IllegalStateException} if the port is taken. */
        public Door {
            port = EmbeddedBroker.checkPort(bind, port);
        }

        public String address() {
            return bracketed(host) + ":" + port;
        }
    }

    private final String brokerPassword = Access.randomPassword();
    private final String routerPassword = Access.randomPassword();
    private final Map<Role, String> inForce = new EnumMap<>(Role.class);
    private final boolean open;
    private final @Nullable Door door;
    private final EmbeddedBroker broker;

    /** With no door, only this process can use it. The settings are further ones of the broker. */
    public static BuiltInBroker secured(
            Path directory, @Nullable Door door, String prefix, Map<String, String> settings) {
        BuiltInBroker started = new BuiltInBroker(directory, door, settings);
        try (Cluster cluster = started.asSuperUser(prefix)) {
            if (door != null) {
                grantRoles(cluster);
                started.takeUpPasswords();
                door.access.handOut(door.address(), prefix);
            }
            return started;
        } catch (RuntimeException e) {
            started.close();
            throw e;
        }
    }

    /** For {@code --no-auth}: every account on this computer may do anything. */
    public static BuiltInBroker open(Path directory, int port, Map<String, String> settings) {
        return new BuiltInBroker(
                EmbeddedBroker.start(directory, port, Uuid.randomUuid().toString(), settings));
    }

    private BuiltInBroker(EmbeddedBroker broker) {
        this.open = true;
        this.door = null;
        this.broker = broker;
    }

    private BuiltInBroker(Path directory, @Nullable Door door, Map<String, String> settings) {
        this.open = false;
        this.door = door;
        Map<String, String> all = security();
        EmbeddedBroker.Listener outside = null;
        if (door != null) {
            addDoor(door, all);
            outside = new EmbeddedBroker.Listener(
                    "SASL_SSL://" + bracketed(door.bind.getHostAddress()) + ":" + door.port,
                    "SASL_SSL://" + door.address());
        }
        all.putAll(settings);
        this.broker = EmbeddedBroker.start(directory, outside, all, login("broker", brokerPassword));
    }

    /** For other processes. */
    public String address() {
        return door == null ? routerAddress() : door.address();
    }

    public String routerAddress() {
        return broker.bootstrapServers();
    }

    /** The Kafka settings with which the router logs in at its address. */
    public Map<String, String> routerLogin() {
        return patient(login(Role.ROUTER.user(), routerPassword));
    }

    private Map<String, String> security() {
        String users = PLAIN + "username=\"broker\" password=\"" + brokerPassword + "\" user_broker=\"" + brokerPassword
                + "\"";
        Map<String, String> settings = new HashMap<>();
        settings.put(
                "listener.security.protocol.map",
                "PLAINTEXT:SASL_PLAINTEXT,CONTROLLER:SASL_PLAINTEXT,SASL_SSL:SASL_SSL");
        settings.put("inter.broker.listener.name", "PLAINTEXT");
        settings.put("sasl.enabled.mechanisms", "PLAIN");
        settings.put("sasl.mechanism.inter.broker.protocol", "PLAIN");
        settings.put("sasl.mechanism.controller.protocol", "PLAIN");
        settings.put("listener.name.controller.plain.sasl.jaas.config", users + ";");
        settings.put(
                "listener.name.plaintext.plain.sasl.jaas.config", users + " user_router=\"" + routerPassword + "\";");
        return settings;
    }

    private static void addDoor(Door door, Map<String, String> settings) {
        Access access = door.access;
        settings.put("authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer");
        settings.put("super.users", "User:broker;User:" + Access.OWNER);
        settings.put("listener.name.sasl_ssl.sasl.enabled.mechanisms", "SCRAM-SHA-512,PLAIN");
        settings.put("listener.name.sasl_ssl.plain.sasl.server.callback.handler.class", PlainPasswords.class.getName());
        settings.put(
                "listener.name.sasl_ssl.plain.sasl.jaas.config",
                PLAIN + PlainPasswords.DIRECTORY + "=\""
                        + URLEncoder.encode(String.valueOf(access.secrets().getParent()), UTF_8) + "\";");
        settings.put(
                "listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config",
                "org.apache.kafka.common.security.scram.ScramLoginModule required;");
        if (door.shared) {
            // A connection must show its password again this often, so one that has been replaced is soon of no use.
            settings.put("listener.name.sasl_ssl.scram-sha-512.connections.max.reauth.ms", "60000");
            settings.put("listener.name.sasl_ssl.plain.connections.max.reauth.ms", "60000");
        }
        settings.put("ssl.keystore.location", access.keyStore().toString());
        settings.put("ssl.keystore.type", "PKCS12");
        settings.put("ssl.keystore.password", Certificates.STORE_PASSWORD);
    }

    /** Those of another prefix, or of an earlier release, go. */
    private static void grantRoles(Cluster cluster) {
        Set<AclBinding> wanted = Stream.of(Role.values())
                .flatMap(role -> role.acls(cluster.prefix()).stream())
                .collect(Collectors.toSet());
        Supplier<Set<AclBinding>> present = () -> Set.copyOf(
                cluster.await(cluster.admin().describeAcls(AclBindingFilter.ANY).values()));
        cluster.await(cluster.admin()
                .deleteAcls(present.get().stream()
                        .filter(acl -> !wanted.contains(acl))
                        .map(AclBinding::toFilter)
                        .toList())
                .all());
        cluster.await(cluster.admin().createAcls(wanted).all());
        if (!ClusterProbe.poll(Cluster.LONG_PATIENCE, () -> present.get().equals(wanted))) {
            throw new ClusterException("the embedded broker has not taken up its ACLs");
        }
    }

    /** Gives the broker those that have changed on disk. It may be called often. */
    public void takeUpPasswords() {
        if (door == null) {
            return;
        }
        Access access = door.access;
        Map<Role, String> changed = new EnumMap<>(Role.class);
        for (Role role : Role.OUTSIDERS) {
            String password = access.password(role);
            if (password != null && !password.equals(inForce.get(role))) {
                changed.put(role, password);
            }
        }
        if (changed.isEmpty()) {
            return;
        }
        List<UserScramCredentialAlteration> changes = new ArrayList<>();
        changed.forEach((role, password) -> changes.add(new UserScramCredentialUpsertion(
                role.user(), new ScramCredentialInfo(ScramMechanism.SCRAM_SHA_512, SCRAM_ITERATIONS), password)));
        try (Cluster cluster = asSuperUser(Topic.DEFAULT_PREFIX)) {
            cluster.await(cluster.admin().alterUserScramCredentials(changes).all());
        }
        changed.keySet().stream()
                .filter(inForce::containsKey)
                .forEach(role -> LOG.info("The {}s have a new password", role.user()));
        inForce.putAll(changed);
        changed.forEach(access::noteInForce);
    }

    /** Aborts the transactions that nothing would ever end. Only a loss of data leaves one, and it holds up every reader. */
    public void abortHangingTransactions(String prefix) {
        try (Cluster cluster = asSuperUser(prefix)) {
            for (HangingTransaction hanging : HangingTransaction.find(cluster)) {
                LOG.warn("Aborting a transaction, since {}. Jobs that it recorded may run again", hanging.describe());
                cluster.await(
                        cluster.admin().abortTransaction(hanging.toAbort()).all());
            }
        }
    }

    private Cluster asSuperUser(String prefix) {
        return new Cluster(
                broker.bootstrapServers(), prefix, new KafkaSettings(patient(login("broker", brokerPassword))));
    }

    /** The broker is in this process, so one that is late to answer is only slow. */
    private static Map<String, String> patient(Map<String, String> login) {
        Map<String, String> settings = new HashMap<>(login);
        String millis = Long.toString(Cluster.LONG_PATIENCE.toMillis());
        settings.put("admin.request.timeout.ms", millis);
        settings.put("consumer.default.api.timeout.ms", millis);
        return settings;
    }

    private Map<String, String> login(String user, String password) {
        return open
                ? Map.of()
                : Map.of(
                        "security.protocol", "SASL_PLAINTEXT",
                        "sasl.mechanism", "PLAIN",
                        "sasl.jaas.config", PLAIN + "username=\"" + user + "\" password=\"" + password + "\";");
    }

    static String bracketed(String host) {
        return host.contains(":") ? "[" + host + "]" : host;
    }

    @Override
    public void close() {
        broker.close();
    }
}
