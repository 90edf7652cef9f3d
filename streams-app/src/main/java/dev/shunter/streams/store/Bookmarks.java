package dev.shunter.streams.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.client.Cluster;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.Totals;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.legacy.Versions;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * A partition's own entries: for each input topic, how far it has been read.
 *
 * <p>Every router writes these, so they must not stop an earlier release from taking the partition back during an upgrade. Each
 * therefore has the form of a closed pool, which those pass over, under a name that no pool can have.
 */
public final class Bookmarks {
    /** Begins such a name. */
    static final char MARK = '\u0001';

    /**
     * One topic's.
     *
     * @param topicId tells the topic from another of its name
     * @param next the offset of the first input that has not been read
     * @param time by the clock of the {@link FinishedJobs}, which is ahead of the wall clock by the lead
     */
    public record Bookmark(Uuid topicId, long next, long time, long lead) {}

    private static final PoolSettings SETTINGS = PoolSettings.replay(Policy.PAPER, ReleaseFactor.TWO_THIRDS);

    private final KeyValueStore<Bytes, byte[]> store;
    private final Map<Topic, Bytes> keys = new EnumMap<>(Topic.class);

    public Bookmarks(KeyValueStore<Bytes, byte[]> store, int partition, int partitions) {
        this.store = store;
        for (Topic topic : Topic.INPUTS) {
            // Release 1 insists that every name belongs on its partition.
            String name = IntStream.iterate(0, n -> n + 1)
                    .mapToObj(n -> MARK + topic.label() + n)
                    .filter(each -> Cluster.partitionOf(each, partitions) == partition)
                    .findFirst()
                    .orElseThrow();
            keys.put(topic, StoreFormat.key(name.getBytes(UTF_8), StoreFormat.POOL, 0));
        }
    }

    public @Nullable Bookmark get(Topic topic) {
        byte[] value = store.get(requireNonNull(keys.get(topic)));
        if (value == null) {
            return null;
        }
        PoolStore.Header header = PoolFormat.read(value).header();
        Totals totals = header.totals();
        return new Bookmark(
                new Uuid(totals.accepted(), totals.succeeded()), header.sequence(), header.clock(), totals.failed());
    }

    public void put(Topic topic, Bookmark mark) {
        Totals totals = new Totals(
                mark.topicId.getMostSignificantBits(),
                mark.topicId.getLeastSignificantBits(),
                mark.lead,
                0,
                0,
                0,
                0,
                0,
                0,
                0,
                0,
                0,
                0);
        PoolStore.Header header =
                new PoolStore.Header(SETTINGS, Event.Phase.CLOSED, false, mark.time, mark.next, 0, totals);
        // As the latest to have opened, it is the last that release 2 would forget.
        store.put(requireNonNull(keys.get(topic)), PoolFormat.write(Long.MAX_VALUE, header, Versions.FIRST));
    }
}
