package dev.shunter.broker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.client.KafkaSettings;
import dev.shunter.client.launch.Proofs;
import dev.shunter.monitor.http.ApiSettings;
import dev.shunter.schemas.Topic;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.AccessDeniedException;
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
 * A secured data directory's secrets. {@code secrets} holds the keys and passwords, and {@code access} the files that are handed
 * out, which are written afresh from those at every start.
 */
public final class Access {
    private static final SecureRandom RANDOM = new SecureRandom();

    private final Path files;
    private final Path secrets;
    private final Certificates certificates;

    public Access(Path dataDirectory) {
        this.files = dataDirectory.resolve("access");
        this.secrets = dataDirectory.resolve("secrets");
        this.certificates = new Certificates(secrets, "broker");
    }

    /** The host that it was last served under, or null if it has never been secured. */
    public @Nullable String host() {
        return read("host");
    }

    public Path secrets() {
        return secrets;
    }

    public Path fileOf(Role role) {
        return files.resolve(role.user() + ".properties");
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
            ensureToken();
        } catch (IOException | GeneralSecurityException e) {
            throw failure(e);
        }
        return new ApiSettings.Tls(bind, port, own.keyStore(), Certificates.STORE_PASSWORD);
    }

    /** Has the users' files, present and future, name the API at this host and port. */
    public void announceApi(String host, int port) {
        try {
            users().announce("https://" + SecuredBroker.bracketed(host) + ":" + port, certificates.authority());
        } catch (IOException | GeneralSecurityException e) {
            throw failure(e);
        }
    }

    /** With which the API proves to the router who sent a job. It is made at the first call. */
    public Map<String, String> identityKey() {
        try {
            if (read("identity") == null) {
                PrivateFiles.write(secrets.resolve("identity"), randomPassword() + "\n");
            }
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

    /** The dashboard's. It is made at the first call. */
    public String token() {
        try {
            ensureToken();
            return Files.readString(tokenFile()).strip();
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private void ensureToken() throws IOException {
        if (!Files.exists(tokenFile())) {
            PrivateFiles.write(tokenFile(), randomPassword() + "\n");
        }
    }

    /** Makes the broker's certificate and the passwords that are missing. */
    public void prepare(String host) {
        try {
            certificates.ensure(host);
            PrivateFiles.write(secrets.resolve("host"), host + "\n");
            for (Role role : Role.OUTSIDERS) {
                if (read(role.user()) == null) {
                    PrivateFiles.write(secrets.resolve(role.user()), randomPassword() + "\n");
                }
            }
            ensureToken();
        } catch (IOException | GeneralSecurityException e) {
            throw failure(e);
        }
    }

    /** Writes the roles' files for a broker at this address. */
    void handOut(String address, String prefix) {
        try {
            String common = "bootstrap.servers=" + address + "\n"
                    + (prefix.equals(Topic.DEFAULT_PREFIX) ? "" : KafkaSettings.PREFIX + "=" + prefix + "\n")
                    + "security.protocol=SASL_SSL\n"
                    + "ssl.endpoint.identification.algorithm=https\n"
                    + "ssl.truststore.type=PEM\n"
                    + "ssl.truststore.certificates=" + certificates.authority().replace("\n", "\\n") + "\n"
                    + "sasl.mechanism=SCRAM-SHA-512\n";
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
        PrivateFiles.write(
                fileOf(role),
                "# For 'shunter --config', as a " + role.user() + ". It holds a password.\n"
                        + Files.readString(secrets.resolve("common"))
                        + "sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required username=\""
                        + role.user()
                        + "\" password=\"" + password(role) + "\";\n");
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

    private @Nullable String read(String name) {
        try {
            String text = Files.readString(secrets.resolve(name)).strip();
            return text.isEmpty() ? null : text;
        } catch (NoSuchFileException e) {
            return null;
        } catch (IOException e) {
            throw failure(e);
        }
    }

    static String randomPassword() {
        byte[] bytes = new byte[20];
        RANDOM.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    private IllegalStateException failure(Exception cause) {
        return new IllegalStateException(
                "cannot keep the certificate and the passwords in " + secrets + ": "
                        + (cause instanceof AccessDeniedException ? "permission denied" : cause.getMessage()),
                cause);
    }
}
