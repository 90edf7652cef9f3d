package dev.shunter.monitor;

import dev.shunter.kafka.Received;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The last few records of each event topic, for the pools that were last active. It is thread-safe. */
final class RecentEvents {
    private static final int POOLS = 50;
    private static final int OF_EACH_TOPIC = 25;

    /** Least recently used first. */
    private final Map<String, Map<Topic, Deque<Received>>> pools = new LinkedHashMap<>(POOLS, 0.75f, true);

    synchronized void accept(Received event) {
        String pool = Records.pool(event.record());
        if (pool == null) {
            return;
        }
        Deque<Received> last = pools.computeIfAbsent(pool, unused -> new EnumMap<>(Topic.class))
                .computeIfAbsent(event.topic(), unused -> new ArrayDeque<>());
        last.addFirst(event);
        if (last.size() > OF_EACH_TOPIC) {
            last.removeLast();
        }
        if (pools.size() > POOLS) {
            pools.remove(pools.keySet().iterator().next());
        }
    }

    /** Those of one topic or of all, the newest first, and with no gap among them. */
    synchronized List<Received> of(String pool, @Nullable String topic) {
        return pools.getOrDefault(pool, Map.of()).values().stream()
                .flatMap(Deque::stream)
                .filter(event -> topic == null || event.topic().label().equals(topic))
                .sorted(Comparator.comparingLong(Received::timestamp)
                        .thenComparingLong(event -> Records.sequence(event.record()))
                        .reversed())
                .limit(OF_EACH_TOPIC)
                .toList();
    }
}
