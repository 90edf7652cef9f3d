package dev.shunter.monitor.http;

import dev.shunter.client.callers.Caller;
import java.net.InetAddress;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where users get in, and who they are.
 *
 * @param socket a Unix socket to make, on which the kernel says who is calling
 * @param sharesSocket whether other accounts may connect to the socket
 */
public record ApiSettings(@Nullable Tls tls, @Nullable Path socket, boolean sharesSocket, Accounts accounts) {

    /** For a dashboard that only shows. */
    public static final ApiSettings NONE = new ApiSettings(null, null, false, new Accounts() {});

    /**
     * The port for the network.
     *
     * @param port 0 for any that is free
     * @param keyStore in PKCS 12
     */
    public record Tls(InetAddress bind, int port, Path keyStore, String password) {}

    /** It is asked at every request, and all through a stream. Null is for a stranger. */
    public interface Accounts {
        default @Nullable Caller withToken(String token) {
            return null;
        }

        /** An account of this computer. */
        default @Nullable Caller withLogin(String name) {
            return null;
        }
    }
}
