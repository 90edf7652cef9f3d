package dev.shunter.client.pools;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.From;
import dev.shunter.kafka.Received;
import dev.shunter.kafka.TopicReader;
import dev.shunter.schemas.KindEstimate;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.Topic;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What pools have learnt, gathered from the estimates topic. It is thread-safe. */
public final class EstimateTable {
    private record Key(@Nullable String kind, @Nullable String owner) {}

    private static final Comparator<String> ABSENT_LAST = Comparator.nullsLast(Comparator.naturalOrder());

    private final Map<String, Map<Key, Received>> pools = new HashMap<>();
    private final int most;
    private int size;

    /** Once it holds this many kinds, it takes no new ones. */
    public EstimateTable(int most) {
        this.most = most;
    }

    /** A reader of the whole topic. Throws {@link ClusterException}, which says what to do, if that cannot be read. */
    public static TopicReader reader(Cluster cluster, @Nullable String pool) {
        cluster.probe().requireTopic(Topic.ESTIMATES);
        return new TopicReader(cluster, List.of(Topic.ESTIMATES), pool, From.BEGINNING);
    }

    /** Reads one pool's estimates. Throws {@link ClusterException} if the topic cannot be read. */
    public static EstimateTable read(Cluster cluster, PoolStatus pool) {
        EstimateTable table = new EstimateTable(Integer.MAX_VALUE);
        try (TopicReader reader = reader(cluster, pool.getPool())) {
            reader.readToEnd(table::accept);
        }
        return table;
    }

    public synchronized void accept(Received received) {
        KindEstimate estimate = (KindEstimate) received.record();
        Map<Key, Received> kinds = pools.computeIfAbsent(estimate.getPool(), unused -> new HashMap<>());
        Key key = new Key(estimate.getKind(), estimate.getOwner());
        size -= kinds.remove(key) == null ? 0 : 1;
        if (!estimate.getClasses().isEmpty() && size < most) {
            kinds.put(key, received);
            size++;
        }
        if (kinds.isEmpty()) {
            pools.remove(estimate.getPool());
        }
    }

    /** By kind, and then by owner. */
    public synchronized List<KindEstimate> of(PoolStatus pool) {
        return pools.getOrDefault(pool.getPool(), Map.of()).values().stream()
                .map(received -> (KindEstimate) received.record())
                .filter(estimate -> estimate.getOpenedAt().equals(pool.getOpenedAt()))
                .sorted(Comparator.comparing(KindEstimate::getKind, ABSENT_LAST)
                        .thenComparing(KindEstimate::getOwner, ABSENT_LAST))
                .toList();
    }

    /** One of those, with its headers. */
    public synchronized Received whole(KindEstimate estimate) {
        Received whole =
                pools.getOrDefault(estimate.getPool(), Map.of()).get(new Key(estimate.getKind(), estimate.getOwner()));
        return whole != null ? whole : new Received(Topic.ESTIMATES, 0, estimate);
    }
}
