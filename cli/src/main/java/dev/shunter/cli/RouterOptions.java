package dev.shunter.cli;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.kafka.registry.SchemaRegistry;
import dev.shunter.schemas.Codec;
import dev.shunter.streams.RouterSettings;
import dev.shunter.streams.TopicSettings;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** For the commands that may run a router: what it writes, and how it creates the topics. */
public final class RouterOptions {
    enum Wire {
        AVRO,
        JSON,
        REGISTRY
    }

    @Option(
            names = "--wire",
            paramLabel = "avro|json|registry",
            description =
                    "The encoding of the output topics. kcat shows json as it is, and registry is Avro for --schema-registry. Default: avro.")
    Wire wire = Wire.AVRO;

    @Option(
            names = "--partitions",
            paramLabel = "N",
            description =
                    "The partitions of each topic. This cannot be changed later, and limits how many routers and threads can share the work. Default: 8.")
    @Nullable
    Integer partitions;

    @Option(
            names = "--replication-factor",
            paramLabel = "N",
            description = "The replicas of each new topic. Default: 3, or the number of brokers if that is less.")
    @Nullable
    Integer replicationFactor;

    @Option(
            names = "--retention",
            paramLabel = "DURATION",
            description =
                    "How long inputs and events are kept. For topics that exist, it can only be raised. Default: 7d.")
    @Nullable
    Duration retention;

    @Option(
            names = "--duplicate-window",
            paramLabel = "DURATION",
            description = "How long a finished job's id cannot be used again. Default: 24h.")
    Duration duplicateWindow = RouterSettings.DEFAULT_DUPLICATE_WINDOW;

    @Option(
            names = "--keep-variables",
            paramLabel = "DURATION",
            description =
                    "How long an ended job's variables and script are kept, and so how long it can be rerun. Default: 7d.")
    Duration keepVariables = RouterSettings.DEFAULT_KEEP_VARIABLES;

    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "Stream threads. More than one helps only with several busy pools. Default: 1.")
    int threads = 1;

    /** Throws {@link IllegalArgumentException} if the options do not go together. */
    public void check(ClusterOptions kafka) {
        if (wire == Wire.REGISTRY && !kafka.has(SchemaRegistry.URL)) {
            throw new IllegalArgumentException("--wire registry needs --schema-registry");
        }
    }

    /** Unless the user has given a number. */
    public void preferPartitions(int count) {
        partitions = requireNonNullElse(partitions, count);
    }

    public RouterSettings settings(Path state, Duration commitInterval, boolean notifies) {
        return new RouterSettings(
                state,
                wire == Wire.AVRO ? Codec.AVRO : Codec.JSON,
                new TopicSettings(partitions, replicationFactor, retention),
                threads,
                commitInterval,
                duplicateWindow,
                wire == Wire.REGISTRY,
                keepVariables,
                notifies);
    }
}
