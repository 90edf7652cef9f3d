package dev.shunter.cli.live;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.broker.Access;
import dev.shunter.broker.Accounts;
import dev.shunter.cli.BadUsage;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.HttpOptions;
import dev.shunter.cli.output.Terminal;
import dev.shunter.launch.Proofs;
import dev.shunter.monitor.http.ApiSettings;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How others reach {@code serve}, {@code up} or {@code monitor}. */
final class ListenOptions {
    private static final Pattern HOST =
            Pattern.compile("[A-Za-z0-9]([A-Za-z0-9.-]{0,251}[A-Za-z0-9])?|[0-9A-Fa-f]*:[0-9A-Fa-f]*:[0-9A-Fa-f:.]*");

    @Option(
            names = "--listen",
            paramLabel = "HOST",
            description = "Let other computers connect. Give the name or address by which they reach this one. ")
    @Nullable
    String host;

    @Option(
            names = "--bind",
            paramLabel = "ADDRESS",
            description = "With --listen, the interface to listen on, or 0.0.0.0 for all. Default: the host's address.")
    @Nullable
    String bind;

    @Option(
            names = "--api-port",
            paramLabel = "N",
            description = "With --listen, serve the API and the dashboard to users on this port, by TLS.")
    @Nullable
    Integer apiPort;

    @Option(
            names = "--socket",
            paramLabel = "FILE",
            description =
                    "The API's Unix socket. For serve, the default is SHUNTER_SOCKET, or where commands look for one.")
    @Nullable
    Path socket;

    /** Makes the certificate that the API's port needs. */
    ApiSettings api(Access access, @Nullable InetAddress address, @Nullable Path place, boolean open) {
        return new ApiSettings(
                host == null || address == null || apiPort == null ? null : access.prepareApi(host, address, apiPort),
                place,
                host != null || open,
                new Accounts(host == null ? null : access));
    }

    /** The setting with which the API proves its users to the router, unless the user has given it. Only --listen has users. */
    Map<String, String> identity(Access access, ClusterOptions kafka) {
        return host == null || kafka.has(Proofs.KEY) ? Map.of() : access.identityKey();
    }

    /** Throws {@link BadUsage} if the ports are to be both open and on the network. */
    void refuseWith(HttpOptions http) {
        if (host != null && http.isOpen()) {
            throw new BadUsage("--no-auth is only for loopback, so it does not go with --listen");
        }
    }

    /** The interface, or null without {@code --listen}. Throws {@link IllegalArgumentException}. */
    @Nullable
    InetAddress address() {
        if (apiPort != null && (apiPort < 0 || apiPort > 65_535)) {
            throw new IllegalArgumentException(apiPort + " is not a port number");
        }
        if (host == null) {
            if (bind != null || apiPort != null) {
                throw new IllegalArgumentException((bind != null ? "--bind" : "--api-port") + " goes with --listen");
            }
            return null;
        }
        if (!HOST.matcher(host).matches() || host.matches("[0.:]+")) {
            throw new IllegalArgumentException(
                    "--listen needs the name or address by which other computers reach this one, with no port; see also --bind and --kafka-port");
        }
        try {
            InetAddress address = InetAddress.getByName(requireNonNullElse(bind, host));
            if (bind == null && address.isLoopbackAddress() && !host.matches("(?i)localhost|[\\d.:]+")) {
                Terminal.note("here '" + host + "' stands for " + address.getHostAddress()
                        + ", which no other computer can reach; add --bind 0.0.0.0");
            }
            return address;
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException(
                    "this computer knows no host '" + requireNonNullElse(bind, host)
                            + "'; if the others do, add --bind 0.0.0.0",
                    e);
        }
    }
}
