package dev.shunter.cli.live;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.broker.EmbeddedBroker;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How {@code serve} runs its own broker. */
final class BrokerOptions {
    static final int USUAL_PORT = 9092;

    @Option(
            names = "--kafka-port",
            paramLabel = "N",
            description = "The built-in broker's port. Default: 9092, or any that is free for up without --listen.")
    @Nullable
    Integer port;

    @Option(
            names = "--fsync",
            negatable = true,
            description =
                    "Whether the built-in broker waits for the disk, so that a power cut loses nothing. Default: it does.")
    @Nullable
    Boolean fsync;

    int port() {
        return requireNonNullElse(port, USUAL_PORT);
    }

    Map<String, String> settings() {
        return requireNonNullElse(fsync, true) ? EmbeddedBroker.FSYNC : Map.of();
    }
}
