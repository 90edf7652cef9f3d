package dev.shunter.broker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.host.PrivateFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The cluster's own certificate authority, and a server's certificate under it. Clients trust the authority, so the host can
 * change its name without their getting a new one. Java has no public API that signs certificates, so its keytool does.
 */
final class Certificates {
    /** The format needs one. It is the files' permissions that keep the keys secret. */
    static final String STORE_PASSWORD = "shunter";

    private static final Logger LOG = LoggerFactory.getLogger(Certificates.class);
    private static final String AUTHORITY = "authority";
    private static final String SERVER = "broker";
    private static final String DAYS = "7305";

    private final Path authority;
    private final Path server;

    /** @param name that of the file of its key */
    Certificates(Path directory, String name) {
        this.authority = directory.resolve("authority.p12");
        this.server = directory.resolve(name + ".p12");
    }

    /** Holds the server's key alone. */
    Path keyStore() {
        return server;
    }

    /** Makes what is missing, has run out, or is for another host. */
    void ensure(String host) throws IOException, GeneralSecurityException {
        Instant end = Files.exists(authority)
                ? certificate(authority, AUTHORITY).getNotAfter().toInstant()
                : null;
        if (end == null || end.isBefore(Instant.now())) {
            if (end != null) {
                LOG.warn(
                        "The cluster's certificate ran out at {}. There is a new one, so hand out the access files again",
                        end);
            }

            Path made = PrivateFiles.partial(authority);
            Files.delete(made);
            keytool(
                    made,
                    "-alias",
                    AUTHORITY,
                    "-dname",
                    "CN=Shunter " + UUID.randomUUID(),
                    "-ext",
                    "bc:c",
                    "-ext",
                    "ku:c=keyCertSign");
            install(made, load(made), authority);
        } else if (end.isBefore(Instant.now().plus(Duration.ofDays(365)))) {
            LOG.warn(
                    "The cluster's certificate runs out at {}. To renew it sooner, delete {} and start again",
                    end,
                    authority);
        }
        String subject = "CN=" + UUID.nameUUIDFromBytes(host.getBytes(UTF_8));
        X509Certificate present = Files.exists(server) ? certificate(server, SERVER) : null;
        if (present == null
                || !present.getSubjectX500Principal().getName().equals(subject)
                || !present.getIssuerX500Principal()
                        .equals(certificate(authority, AUTHORITY).getSubjectX500Principal())) {
            Path made = Files.copy(authority, PrivateFiles.partial(server), StandardCopyOption.REPLACE_EXISTING);
            keytool(
                    made,
                    "-alias",
                    SERVER,
                    "-signer",
                    AUTHORITY,
                    "-dname",
                    subject,
                    "-ext",
                    "eku=serverAuth",
                    "-ext",
                    "san=" + (host.matches("[\\d.]+|.*:.*") ? "ip:" : "dns:") + host);
            KeyStore keys = load(made);
            keys.deleteEntry(AUTHORITY);
            install(made, keys, server);
        }
    }

    /** In PEM. */
    String authority() throws IOException, GeneralSecurityException {
        return "-----BEGIN CERTIFICATE-----\n"
                + Base64.getMimeEncoder(64, new byte[] {'\n'})
                        .encodeToString(certificate(authority, AUTHORITY).getEncoded())
                + "\n-----END CERTIFICATE-----\n";
    }

    private static void install(Path made, KeyStore keys, Path file) throws IOException, GeneralSecurityException {
        Files.delete(made);
        Path partial = PrivateFiles.partial(file);
        try (OutputStream out = Files.newOutputStream(partial, StandardOpenOption.WRITE, StandardOpenOption.SYNC)) {
            keys.store(out, STORE_PASSWORD.toCharArray());
        }
        PrivateFiles.replace(partial, file);
    }

    /** It dates them back a little, for clients whose clocks are behind. */
    private static void keytool(Path store, String... options) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-J-XX:TieredStopAtLevel=1",
                "-genkeypair",
                "-keyalg",
                "EC",
                "-groupname",
                "secp256r1",
                "-startdate",
                "-2d",
                "-validity",
                DAYS,
                "-storetype",
                "PKCS12",
                "-storepass",
                STORE_PASSWORD,
                "-keystore",
                store.toString()));
        command.addAll(List.of(options));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        process.getOutputStream().close();
        String said = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.onExit().join().exitValue() != 0) {
            Files.deleteIfExists(store);
            throw new IOException(said.strip());
        }
    }

    private static X509Certificate certificate(Path store, String alias) throws IOException, GeneralSecurityException {
        return (X509Certificate) requireNonNull(load(store).getCertificate(alias));
    }

    private static KeyStore load(Path store) throws IOException, GeneralSecurityException {
        return KeyStore.getInstance(store.toFile(), STORE_PASSWORD.toCharArray());
    }
}
