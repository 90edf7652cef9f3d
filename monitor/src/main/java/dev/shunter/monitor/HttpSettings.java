package dev.shunter.monitor;

import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * Where a monitor listens without TLS.
 *
 * @param port 0 for any that is free
 * @param token what a request must carry. Only a loopback address may do without
 */
public record HttpSettings(
        InetAddress address, int port, @Nullable String token) {
    private static final int SHORTEST_TOKEN = 16;

    public HttpSettings {
        if (port < 0 || port > 65_535) {
            throw new IllegalArgumentException(port + " is not a port number");
        }
        if (token == null && !address.isLoopbackAddress()) {
            throw new IllegalArgumentException("listening on " + address.getHostAddress()
                    + " needs a token: set SHUNTER_HTTP_TOKEN, or give --http-token-file");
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
