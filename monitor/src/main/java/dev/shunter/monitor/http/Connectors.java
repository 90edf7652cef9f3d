package dev.shunter.monitor.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.monitor.HttpSettings;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.server.AbstractConnector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.unixdomain.server.UnixDomainServerConnector;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.jspecify.annotations.Nullable;

/** The ways in: a port without TLS, perhaps one with, and perhaps a Unix socket. */
final class Connectors {
    private static final Duration IDLE = Duration.ofSeconds(30);
    private static final int HEAD_BYTES = 64 * 1024;

    private final HttpSettings http;
    private final ServerConnector plain;
    private final @Nullable ServerConnector secure;
    private final @Nullable Path socket;
    private final boolean sharesSocket;

    /** Binds the ports. Throws {@link IllegalStateException} if one is taken. */
    Connectors(Server server, HttpSettings http, ApiSettings api) {
        this.http = http;
        this.socket = api.socket();
        this.sharesSocket = api.sharesSocket();
        this.plain = open(new ServerConnector(server, 1, 1, protocol()), http.address(), http.port(), "--http-port");
        ApiSettings.Tls tls = api.tls();
        try {
            this.secure = tls == null ? null : open(secure(server, tls), tls.bind(), tls.port(), "--api-port");
        } catch (IllegalStateException e) {
            plain.close();
            throw e;
        }
        if (socket != null) {
            UnixDomainServerConnector local = new UnixDomainServerConnector(server, 1, 1, protocol());
            local.setUnixDomainPath(socket);
            local.setAcceptQueueSize(1024);
            add(local);
        }
    }

    private static HttpConnectionFactory protocol() {
        HttpConfiguration settings = new HttpConfiguration();
        settings.setSendServerVersion(false);
        settings.setRequestHeaderSize(HEAD_BYTES);
        // A pool's name or a job's id may hold slashes and dots. No path names a file.
        settings.setUriCompliance(UriCompliance.UNSAFE);
        return new HttpConnectionFactory(settings);
    }

    private static ServerConnector secure(Server server, ApiSettings.Tls tls) {
        SslContextFactory.Server keys = new SslContextFactory.Server();
        keys.setKeyStorePath(tls.keyStore().toString());
        keys.setKeyStorePassword(tls.password());
        HttpConnectionFactory protocol = protocol();
        // It is the client that checks the host's name, and a tunnel or a proxy may give another.
        protocol.getHttpConfiguration().addCustomizer(new SecureRequestCustomizer(false));
        return new ServerConnector(server, 1, 1, new SslConnectionFactory(keys, protocol.getProtocol()), protocol);
    }

    private static ServerConnector open(ServerConnector connector, InetAddress address, int port, String option) {
        connector.setHost(address.getHostAddress());
        connector.setPort(port);
        connector.setAcceptQueueSize(1024);
        try {
            connector.open();
        } catch (IOException e) {
            throw new IllegalStateException(
                    "cannot listen on port " + port + ": "
                            + requireNonNullElse(e.getCause(), e).getMessage() + "; choose another with " + option,
                    e);
        }
        add(connector);
        return connector;
    }

    private static void add(AbstractConnector connector) {
        connector.setIdleTimeout(IDLE.toMillis());
        connector.addBean(new ConnectionLimit());
        connector.getServer().addConnector(connector);
    }

    /** Once the server has started. Where other accounts may connect, the kernel tells who they are. */
    void setSocketMode() throws IOException {
        if (socket != null) {
            Files.setPosixFilePermissions(
                    socket, PosixFilePermissions.fromString(sharesSocket ? "rw-rw-rw-" : "rw-------"));
        }
    }

    URI address() {
        String host = http.address().isAnyLocalAddress()
                ? "localhost"
                : http.address().getHostAddress();
        return URI.create(
                "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + plain.getLocalPort() + "/");
    }

    int securePort() {
        return requireNonNull(secure).getLocalPort();
    }
}
