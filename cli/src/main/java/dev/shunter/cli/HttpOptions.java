package dev.shunter.cli;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.monitor.HttpSettings;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the dashboard listens. */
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
            description = "Where it listens. Anywhere but loopback needs a token. Default: 127.0.0.1.")
    String host = "127.0.0.1";

    @Option(
            names = "--http-token-file",
            paramLabel = "FILE",
            order = 28,
            description = "Holds the token that requests must carry. Default: the variable SHUNTER_HTTP_TOKEN.")
    @Nullable
    Path tokenFile;

    public HttpSettings settings(int defaultPort) {
        return settings(defaultPort, null);
    }

    /** Where the token is, for the user. */
    public String tokenPlace(Path usual) {
        return tokenFile == null && System.getenv(VARIABLE) != null
                ? VARIABLE
                : requireNonNullElse(tokenFile, usual).toString();
    }

    /** With a usual token file, the dashboard has a token even if the user gives none. */
    public HttpSettings settings(int defaultPort, @Nullable Path usualTokenFile) {
        Path file = tokenFile != null || System.getenv(VARIABLE) != null ? tokenFile : usualTokenFile;
        try {
            String token = file != null ? Files.readString(file).strip() : System.getenv(VARIABLE);
            return new HttpSettings(InetAddress.getByName(host), requireNonNullElse(port, defaultPort), token);
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException("--http-host: there is no host '" + host + "'", e);
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot read the token file " + file, e);
        }
    }
}
