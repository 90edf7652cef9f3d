package dev.shunter.cli;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.monitor.HttpSettings;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the dashboard listens, and who gets in. */
public final class HttpOptions {
    public static final int USUAL_PORT = 8080;
    private static final String VARIABLE = "SHUNTER_HTTP_TOKEN";

    @Option(
            names = "--http-port",
            paramLabel = "N",
            order = 26,
            description = "The dashboard's port, or 0 for any. Default: 8080, and any for a replay.")
    @Nullable
    Integer port;

    @Option(
            names = "--http-host",
            paramLabel = "ADDRESS",
            order = 27,
            description = "Where it listens. It has no TLS. Default: 127.0.0.1.")
    String host = "127.0.0.1";

    @Option(
            names = "--http-token-file",
            paramLabel = "FILE",
            order = 28,
            description =
                    "A file with the dashboard's password. Default: the variable SHUNTER_HTTP_TOKEN, or else one that it makes.")
    @Nullable
    Path tokenFile;

    @Option(
            names = "--no-auth",
            order = 29,
            description =
                    "Ask for no password, on the dashboard or the built-in broker. Every account on this computer can then read all, and run jobs as you.")
    boolean noAuth;

    public boolean isOpen() {
        return noAuth;
    }

    /** Whether the user has given the dashboard a token of their own. */
    public boolean hasToken() {
        return tokenFile != null || System.getenv(VARIABLE) != null;
    }

    /** Where the token is, for the user. */
    public String tokenPlace(Path usual) {
        return tokenFile == null && hasToken()
                ? VARIABLE
                : requireNonNullElse(tokenFile, usual).toString();
    }

    /** The usual token is for when the user gives none, and does not ask for an open dashboard. */
    public HttpSettings settings(int defaultPort, Supplier<String> usualToken) {
        try {
            String token = tokenFile != null ? Files.readString(tokenFile).strip() : System.getenv(VARIABLE);
            if (token == null && !noAuth) {
                token = usualToken.get();
            }
            return new HttpSettings(InetAddress.getByName(host), requireNonNullElse(port, defaultPort), token);
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException("--http-host: there is no host '" + host + "'", e);
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot read the token file " + tokenFile, e);
        }
    }
}
