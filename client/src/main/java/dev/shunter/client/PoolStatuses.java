package dev.shunter.client;

import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.Topic;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads the status topic. */
public final class PoolStatuses {
    private PoolStatuses() {}

    /** By name: all the pools, or this one. */
    public static Map<String, PoolStatus> newest(Cluster cluster, @Nullable String pool) {
        Map<String, PoolStatus> pools = new TreeMap<>();
        try (TopicReader reader = new TopicReader(cluster, List.of(Topic.STATUS), pool, From.BEGINNING)) {
            reader.readToEnd(event -> {
                if (event.record() instanceof PoolStatus status) {
                    pools.put(status.getPool(), status);
                }
            });
        }
        return pools;
    }
}
