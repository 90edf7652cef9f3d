package dev.shunter.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Where an API listens, and how to get in. */
final class Endpoint {
    private static final int CONNECT_MILLIS = 6000;

    /** Closing the channel ends a read or a write that waits, as an interrupt does. */
    record Connection(SocketChannel channel, InputStream in, OutputStream out, String host) {}

    private record Writing(SocketChannel channel) implements WritableByteChannel {
        @Override
        public int write(ByteBuffer bytes) throws IOException {
            return channel.write(bytes);
        }

        @Override
        public boolean isOpen() {
            return channel.isOpen();
        }

        @Override
        public void close() throws IOException {
            channel.close();
        }
    }

    private final @Nullable Path socket;
    private final List<URI> addresses;
    private final @Nullable String token;
    private final @Nullable SSLSocketFactory tls;

    Endpoint(Path socket) {
        this.socket = socket;
        this.addresses = List.of();
        this.token = null;
        this.tls = null;
    }

    /** Throws {@link IllegalArgumentException}, which quotes no token. */
    Endpoint(String urls, @Nullable String token, @Nullable String authority) {
        if (token == null || !token.matches("[!-~]+")) {
            throw new IllegalArgumentException(HttpShunterClient.TOKEN + " is missing, or is not a token");
        }
        this.socket = null;
        this.addresses = Stream.of(urls.split(",", -1)).map(Endpoint::address).toList();
        this.token = token;
        this.tls = authority == null ? (SSLSocketFactory) SSLSocketFactory.getDefault() : trusting(authority);
    }

    private static URI address(String url) {
        try {
            URI address = new URI(url.strip());
            if ("https".equals(address.getScheme())
                    && address.getHost() != null
                    && address.getPort() <= 65_535
                    && address.getPath().matches("/?")) {
                return address;
            }
        } catch (URISyntaxException e) {
            // It gets the same words as any other fault.
        }
        throw new IllegalArgumentException(
                HttpShunterClient.URL + " must be https://HOST:PORT, or several with commas between");
    }

    private static SSLSocketFactory trusting(String pem) {
        try {
            KeyStore trusted = KeyStore.getInstance("PKCS12");
            trusted.load(null, null);
            for (Certificate each : CertificateFactory.getInstance("X.509")
                    .generateCertificates(new ByteArrayInputStream(pem.getBytes(UTF_8)))) {
                trusted.setCertificateEntry("authority-" + trusted.size(), each);
            }
            if (trusted.size() == 0) {
                throw new IOException("it is empty");
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(trusted);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context.getSocketFactory();
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalArgumentException(HttpShunterClient.AUTHORITY + " is not a certificate in PEM", e);
        }
    }

    @Nullable
    String token() {
        return token;
    }

    /** Of several addresses, the first that answers. */
    Connection connect() throws IOException {
        if (socket != null) {
            SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket));
            // Java 17's streams of a socket's channel share a lock, so a read that waits would hold up every write.
            return new Connection(
                    channel,
                    Channels.newInputStream(channel),
                    Channels.newOutputStream(new Writing(channel)),
                    "localhost");
        }
        for (int i = 0; ; i++) {
            SocketChannel channel = SocketChannel.open();
            try {
                return secure(channel, addresses.get(i));
            } catch (IOException e) {
                channel.close();
                if (i == addresses.size() - 1) {
                    throw e;
                }
            }
        }
    }

    private Connection secure(SocketChannel channel, URI address) throws IOException {
        String host = address.getHost().replaceAll("[\\[\\]]", "");
        int port = address.getPort() < 0 ? 443 : address.getPort();
        Socket plain = channel.socket();
        plain.connect(new InetSocketAddress(host, port), CONNECT_MILLIS);
        plain.setTcpNoDelay(true);
        plain.setSoTimeout(CONNECT_MILLIS);
        SSLSocket secure = (SSLSocket) requireNonNull(tls).createSocket(plain, host, port, true);
        SSLParameters parameters = secure.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        secure.setSSLParameters(parameters);
        secure.startHandshake();
        plain.setSoTimeout(0);
        return new Connection(
                channel, secure.getInputStream(), secure.getOutputStream(), address.getHost() + ":" + port);
    }

    @Override
    public String toString() {
        return socket != null
                ? socket.toString()
                : addresses.stream().map(URI::toString).collect(Collectors.joining(" or "));
    }
}
