package dev.shunter.monitor;

import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * Where a monitor listens without TLS.
 *
 * @param port 0 for any that is free
 * @param token what a request must carry. Only a loopback address may do without
 * @param signsIn whether the empty page needs no token, so that a link can sign its user in
 */
public record HttpSettings(
        InetAddress address, int port, @Nullable String token, boolean signsIn) {
    private static final int SHORTEST_TOKEN = 16;

    public HttpSettings(InetAddress address, int port, @Nullable String token) {
        this(address, port, token, false);
    }

    public static HttpSettings behindSignIn(int port, String token) {
        return new HttpSettings(InetAddress.getLoopbackAddress(), port, token, true);
    }

    public HttpSettings {
        if (port < 0 || port > 65_535) {
            throw new IllegalArgumentException(port + " is not a port number");
        }
        if (token == null && !address.isLoopbackAddress()) {
            throw new IllegalArgumentException(
                    "listening on " + address.getHostAddress() + " needs a token, so leave out --no-auth");
        }
        if (token != null && token.length() < SHORTEST_TOKEN) {
            throw new IllegalArgumentException("the HTTP token must have at least " + SHORTEST_TOKEN + " characters");
        }
    }

    @Override
    public String toString() {
        return address.getHostAddress() + ":" + port;
    }
}
