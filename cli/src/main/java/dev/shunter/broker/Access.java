package dev.shunter.broker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.host.PrivateFiles;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.kafka.OwnServers;
import dev.shunter.launch.Proofs;
import dev.shunter.monitor.http.ApiSettings;
import dev.shunter.schemas.Topic;
import dev.shunter.text.FileFaults;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A data directory's secrets. {@code secrets} holds the keys and passwords, and {@code access} the files that are handed
 * out, which are written afresh from those at every start.
 */
public final class Access {
    /** The Kafka user of the account that runs the server. It may do anything, as that account may with the files. */
    static final String OWNER = "owner";

    private static final SecureRandom RANDOM = new SecureRandom();

    private final Path files;
    private final Path secrets;
    private final Certificates certificates;

    public Access(Path dataDirectory) {
        this.files = dataDirectory.resolve("access");
        this.secrets = dataDirectory.resolve("secrets");
        this.certificates = new Certificates(secrets, "broker");
    }

    /** The last host that {@code --listen} gave, or null. */
    public @Nullable String host() {
        return read("host");
    }

    public void setHost(String host) {
        try {
            PrivateFiles.write(secrets.resolve("host"), host + "\n");
        } catch (IOException e) {
            throw failure(e);
        }
    }

    public Path secrets() {
        return secrets;
    }

    public Path fileOf(Role role) {
        return files.resolve(role.user() + ".properties");
    }

    public Path kcatFileOf(Role role) {
        return files.resolve(role.user() + ".kcat");
    }

    public Path tokenFile() {
        return files.resolve("dashboard-token");
    }

    /** For clients of the API other than Shunter's own. */
    public Path authorityFile() {
        return files.resolve("authority.pem");
    }

    public Users users() {
        return new Users(files.resolve("users"), secrets);
    }

    /** Makes what is missing for an API under this host's name. Each host has a key of its own, since several may share this directory. */
    public ApiSettings.Tls prepareApi(String host, InetAddress bind, int port) {
        Certificates own = new Certificates(secrets, "api-" + UUID.nameUUIDFromBytes(host.getBytes(UTF_8)));
        try {
            own.ensure(host);
            PrivateFiles.write(authorityFile(), own.authority());
        } catch (IOException | GeneralSecurityException e) {
            throw failure(e);
        }
        return new ApiSettings.Tls(bind, port, own.keyStore(), Certificates.STORE_PASSWORD);
    }

    /** Has the users' files, present and future, name the API at this host and port. */
    public void announceApi(String host, int port) {
        try {
            users().announce("https://" + BuiltInBroker.bracketed(host) + ":" + port, certificates.authority());
        } catch (IOException | GeneralSecurityException e) {
            throw failure(e);
        }
    }

    /** With which the API proves to the router who sent a job. It is made at the first call. */
    public Map<String, String> identityKey() {
        try {
            ensurePassword("identity");
        } catch (IOException e) {
            throw failure(e);
        }
        return Map.of(Proofs.KEY, requireNonNull(read("identity")));
    }

    /** Whether this is the password in the submitter's file. */
    public boolean isSubmitters(String token) {
        String password = password(Role.SUBMITTER);
        return password != null && MessageDigest.isEqual(password.getBytes(UTF_8), token.getBytes(UTF_8));
    }

    /** The dashboard's token, which is made at the first call. */
    public String token() {
        try {
            if (!Files.exists(tokenFile())) {
                PrivateFiles.write(tokenFile(), randomPassword() + "\n");
            }
            return Files.readString(tokenFile()).strip();
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Makes the broker's certificate and the passwords that are missing. */
    public void prepare(String host) {
        try {
            certificates.ensure(host);
            for (Role role : Role.OUTSIDERS) {
                ensurePassword(role.user());
            }
            ensurePassword(OWNER);
        } catch (IOException | GeneralSecurityException e) {
            throw failure(e);
        }
    }

    private void ensurePassword(String name) throws IOException {
        if (read(name) == null) {
            PrivateFiles.write(secrets.resolve(name), randomPassword() + "\n");
        }
    }

    /** The Kafka settings that {@link OwnServers} links to. */
    public Path ownersFile() {
        return secrets.resolve("owner.properties");
    }

    /** Has the owner's file name this process and this broker, with the login if the broker has a door. */
    public void writeOwnersFile(String address, boolean withLogin) {
        try {
            String settings = OwnServers.PROCESS + "="
                    + OwnServers.identityOf(ProcessHandle.current().pid()) + "\nbootstrap.servers=" + address + "\n";
            if (withLogin) {
                // The owner may call the broker by any of its names, and no other server has a certificate of this
                // authority.
                settings += trust()
                        + "ssl.endpoint.identification.algorithm=\n"
                        + "sasl.mechanism=PLAIN\n"
                        + "sasl.jaas.config=" + BuiltInBroker.PLAIN + "username=\"" + OWNER + "\" password=\""
                        + read(OWNER) + "\";\n";
            }
            PrivateFiles.write(ownersFile(), settings);
        } catch (IOException | GeneralSecurityException e) {
            throw failure(e);
        }
    }

    private String trust() throws IOException, GeneralSecurityException {
        return "security.protocol=SASL_SSL\n"
                + "ssl.truststore.type=PEM\n"
                + "ssl.truststore.certificates=" + certificates.authority().replace("\n", "\\n") + "\n";
    }

    /** The broker's address in the roles' files, or null if there are none yet. */
    public @Nullable String lastAddress() {
        String common = read("common");
        return common == null ? null : common.replaceFirst("(?s)bootstrap.servers=(\\S+).*", "$1");
    }

    /** Writes the roles' files for a broker at this address. */
    void handOut(String address, String prefix) {
        try {
            String common = "bootstrap.servers=" + address + "\n"
                    + (prefix.equals(Topic.DEFAULT_PREFIX) ? "" : KafkaSettings.PREFIX + "=" + prefix + "\n")
                    + trust() + "ssl.endpoint.identification.algorithm=https\n" + "sasl.mechanism=SCRAM-SHA-512\n";
            PrivateFiles.write(authorityFile(), certificates.authority());
            PrivateFiles.write(secrets.resolve("common"), common);
            for (Role role : Role.OUTSIDERS) {
                writeFileOf(role);
            }
        } catch (IOException | GeneralSecurityException e) {
            throw failure(e);
        }
    }

    /** A {@code serve} that is running takes it up in a moment, and any other as it starts. */
    public void replacePassword(Role role) {
        try {
            PrivateFiles.write(secrets.resolve(role.user()), randomPassword() + "\n");
            writeFileOf(role);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private void writeFileOf(Role role) throws IOException {
        String address = requireNonNull(lastAddress());
        PrivateFiles.write(
                fileOf(role),
                "# For 'shunter --config', as a " + role.user() + ". It holds a password.\n"
                        + Files.readString(secrets.resolve("common"))
                        + "sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required username=\""
                        + role.user()
                        + "\" password=\"" + password(role) + "\";\n");
        PrivateFiles.write(kcatFileOf(role), """
                # For 'kcat -F', as a %s. It holds a password.
                bootstrap.servers=%s
                broker.address.family=%s
                security.protocol=SASL_SSL
                ssl.ca.location=%s
                ssl.endpoint.identification.algorithm=https
                sasl.mechanism=PLAIN
                sasl.username=%s
                sasl.password=%s
                """.formatted(
                        role.user(),
                        address,
                        address.startsWith("localhost:") ? "v4" : "any",
                        authorityFile(),
                        role.user(),
                        password(role)));
    }

    /** Whether a broker has been given the role's present password. */
    public boolean isInForce(Role role) {
        return Objects.equals(password(role), read(role.user() + ".in-force"));
    }

    void noteInForce(Role role, String password) {
        try {
            PrivateFiles.write(secrets.resolve(role.user() + ".in-force"), password + "\n");
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Null if its file has been deleted. */
    @Nullable
    String password(Role role) {
        return read(role.user());
    }

    Path keyStore() {
        return certificates.keyStore();
    }

    @Nullable
    String read(String name) {
        try {
            String text = Files.readString(secrets.resolve(name)).strip();
            return text.isEmpty() ? null : text;
        } catch (NoSuchFileException e) {
            return null;
        } catch (IOException e) {
            throw failure(e);
        }
    }

    public static String randomPassword() {
        byte[] bytes = new byte[20];
        RANDOM.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    private IllegalStateException failure(Exception cause) {
        return new IllegalStateException(
                "cannot keep the certificate and the passwords in " + secrets + ": " + FileFaults.inWords(cause),
                cause);
    }
}
