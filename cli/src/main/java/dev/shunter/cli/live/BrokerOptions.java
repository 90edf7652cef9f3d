package dev.shunter.cli.live;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.broker.SecuredBroker;
import dev.shunter.cli.output.Terminal;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How {@code serve} runs its own broker. */
final class BrokerOptions {
    private static final Pattern HOST =
            Pattern.compile("[A-Za-z0-9]([A-Za-z0-9.-]{0,251}[A-Za-z0-9])?|[0-9A-Fa-f]*:[0-9A-Fa-f]*:[0-9A-Fa-f:.]*");

    @Option(
            names = "--listen",
            paramLabel = "HOST",
            description =
                    "Let other computers in, under this name or address of this one. It turns on TLS and passwords.")
    @Nullable
    String host;

    @Option(
            names = "--bind",
            paramLabel = "ADDRESS",
            description = "With --listen, the interface to listen on, or 0.0.0.0 for all. Default: the host's address.")
    @Nullable
    String bind;

    @Option(names = "--kafka-port", paramLabel = "N", description = "The embedded broker's port. Default: 9092.")
    int port = 9092;

    @Option(
            names = "--fsync",
            negatable = true,
            description =
                    "Whether the embedded broker waits for the disk, so that a power cut loses nothing. Default: with --listen.")
    @Nullable
    Boolean fsync;

    Map<String, String> settings() {
        return requireNonNullElse(fsync, host != null) ? EmbeddedBroker.FSYNC : Map.of();
    }

    /** Null without {@code --listen}. Throws {@link IllegalArgumentException}. */
    SecuredBroker.@Nullable Door door() {
        if (host == null) {
            if (bind != null) {
                throw new IllegalArgumentException("--bind goes with --listen");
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
            return new SecuredBroker.Door(host, address, port);
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException(
                    "this computer knows no host '" + requireNonNullElse(bind, host)
                            + "'; if the others do, add --bind 0.0.0.0",
                    e);
        }
    }
}
