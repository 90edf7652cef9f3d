package dev.shunter.cli;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.client.Cluster;
import dev.shunter.schemas.Topic;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the Kafka cluster is, and which topics on it are meant. */
final class ClusterOptions {
    @Option(
            names = "--bootstrap-server",
            paramLabel = "HOST:PORT",
            order = 30,
            description =
                    "The Kafka cluster. Without it, replay and serve start a broker, and the others use localhost:9092.")
    @Nullable
    String bootstrapServers;

    @Option(
            names = "--topic-prefix",
            paramLabel = "PREFIX",
            order = 31,
            description = "Begins every topic's name, and is the routers' application id. Default: shunter.")
    String prefix = Topic.DEFAULT_PREFIX;

    Cluster connect() {
        return connect(requireNonNullElse(bootstrapServers, "localhost:9092"));
    }

    Cluster connect(String servers) {
        return new Cluster(servers, prefix);
    }
}
