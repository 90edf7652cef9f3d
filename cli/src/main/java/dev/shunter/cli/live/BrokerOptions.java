package dev.shunter.cli.live;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.broker.EmbeddedBroker;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How {@code serve} runs its own broker. */
final class BrokerOptions {
    static final int USUAL_PORT = 9092;

    @Option(names = "--kafka-port", paramLabel = "N", description = "The embedded broker's port. Default: 9092.")
    int port = USUAL_PORT;

    @Option(
            names = "--fsync",
            negatable = true,
            description =
                    "Whether the embedded broker waits for the disk, so that a power cut loses nothing. Default: with --listen.")
    @Nullable
    Boolean fsync;

    Map<String, String> settings(boolean secured) {
        return requireNonNullElse(fsync, secured) ? EmbeddedBroker.FSYNC : Map.of();
    }
}
