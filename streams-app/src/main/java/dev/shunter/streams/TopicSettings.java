package dev.shunter.streams;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How a router creates its topics. What is null follows the topics that exist, or else has a safe default.
 *
 * @param retention of the input and event topics
 */
public record TopicSettings(
        @Nullable Integer partitions,
        @Nullable Integer replicationFactor,
        @Nullable Duration retention) {
    public static final TopicSettings DEFAULT = new TopicSettings(null, null, null);

    public TopicSettings {
        if (partitions != null && (partitions < 1 || partitions > 1000)) {
            throw new IllegalArgumentException("the partitions must be from 1 to 1000");
        }
        if (replicationFactor != null && (replicationFactor < 1 || replicationFactor > 100)) {
            throw new IllegalArgumentException("the replication factor must be from 1 to 100");
        }
        if (retention != null && retention.compareTo(Duration.ofHours(1)) < 0) {
            throw new IllegalArgumentException(
                    "the retention must be at least an hour, since inputs wait in their topics while no router runs");
        }
    }
}
