package dev.shunter.streams.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.Cluster;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.earlier.EarlierEntries;
import dev.shunter.streams.state.StoredBookmark;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** A partition's own entries: for each input topic, how far it has been read. Their keys are like those of pools, with names that no pool can have. */
public final class Bookmarks {
    /** Begins such a name. */
    static final char MARK = '\u0001';

    /**
     * One topic's.
     *
     * @param topicId tells the topic from another of its name
     * @param next the offset of the first input that has not been read
     * @param epoch the leader epoch of the last input that has, or -1
     * @param time by the clock of the {@link FinishedJobs}, which is ahead of the wall clock by the lead
     */
    public record Bookmark(Uuid topicId, long next, int epoch, long time, long lead) {}

    private static final EntryCodec<StoredBookmark> CODEC =
            new EntryCodec<>(StoredBookmark::new, EarlierEntries::bookmark);

    private final KeyValueStore<Bytes, byte[]> store;
    private final Map<Topic, Bytes> keys = new EnumMap<>(Topic.class);

    public Bookmarks(KeyValueStore<Bytes, byte[]> store, int partition, int partitions) {
        this.store = store;
        for (Topic topic : Topic.INPUTS) {
            // Format 3 gave each a name that belongs on its partition.

            String name = IntStream.iterate(0, n -> n + 1)
                    .mapToObj(n -> MARK + topic.label() + n)
                    .filter(each -> Cluster.partitionOf(each, partitions) == partition)
                    .findFirst()
                    .orElseThrow();
            keys.put(topic, StoreKeys.key(name.getBytes(UTF_8), StoreKeys.POOL, 0));
        }
    }

    public @Nullable Bookmark get(Topic topic) {
        byte[] value = store.get(requireNonNull(keys.get(topic)));
        if (value == null) {
            return null;
        }
        StoredBookmark mark = CODEC.read(value);
        return new Bookmark(
                Uuid.fromString(mark.getTopicId()), mark.getNext(), mark.getEpoch(), mark.getTime(), mark.getLead());
    }

    public void put(Topic topic, Bookmark mark) {
        store.put(
                requireNonNull(keys.get(topic)),
                CODEC.write(new StoredBookmark(mark.topicId.toString(), mark.next, mark.epoch, mark.time, mark.lead)));
    }
}
