package dev.shunter.client.kafka;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.client.operations.Operations;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.schemas.Topic;
import java.util.Map;

/** Makes the client that speaks to a cluster's topics itself. It needs the rights of the submitter's role. */
public final class KafkaShunterClient {

    private KafkaShunterClient() {}

    /** For a broker that this account started, or one with no passwords, and the usual topics. It connects at the first operation. */
    public static ShunterClient connect(String bootstrapServers) {
        return connect(Map.of("bootstrap.servers", bootstrapServers));
    }

    /** From Kafka settings, as {@code --config} takes them. They must have {@code bootstrap.servers}. */
    public static ShunterClient connect(Map<String, String> settings) {
        String servers = settings.get("bootstrap.servers");
        if (servers == null) {
            throw new ShunterException(Code.INVALID, "the settings have no bootstrap.servers");
        }
        try {
            return new Operations(new Cluster(
                    servers,
                    settings.getOrDefault(KafkaSettings.PREFIX, Topic.DEFAULT_PREFIX),
                    new KafkaSettings(settings)));
        } catch (IllegalArgumentException e) {
            throw new ShunterException(Code.INVALID, String.valueOf(e.getMessage()), e);
        }
    }
}
