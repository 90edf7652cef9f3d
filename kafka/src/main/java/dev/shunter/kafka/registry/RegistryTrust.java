package dev.shunter.kafka.registry;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Map;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** The certificates to trust in a registry, under the names that Confluent's clients have for these settings. */
final class RegistryTrust {
    private static final String PREFIX = "schema.registry.ssl.truststore.";

    private RegistryTrust() {}

    /** Null for Java's own. Throws {@link IllegalArgumentException}. */
    static @Nullable SSLSocketFactory of(Map<String, String> settings) {
        String location = settings.get(PREFIX + "location");
        if (location == null) {
            return null;
        }
        try {
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(load(Files.readAllBytes(Path.of(location)), settings.get(PREFIX + "password")));
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context.getSocketFactory();
        } catch (IOException | GeneralSecurityException e) {
            throw new IllegalArgumentException(
                    "cannot read the schema registry's trust store " + location + ": " + e, e);
        }
    }

    /** PEM, PKCS 12 or JKS. */
    private static KeyStore load(byte[] bytes, @Nullable String password) throws IOException, GeneralSecurityException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        if (new String(bytes, StandardCharsets.ISO_8859_1).contains("-----BEGIN CERTIFICATE-----")) {
            store.load(null, null);
            for (Certificate certificate :
                    CertificateFactory.getInstance("X.509").generateCertificates(new ByteArrayInputStream(bytes))) {
                store.setCertificateEntry("certificate " + store.size(), certificate);
            }
        } else {
            store.load(new ByteArrayInputStream(bytes), password == null ? null : password.toCharArray());
        }
        return store;
    }
}
