package dev.shunter.cli.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.EventFeed;
import dev.shunter.kafka.From;
import dev.shunter.schemas.Records;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.apache.avro.specific.SpecificRecordBase;

/** All of a cluster's committed events, in sequence order, read on demand. */
public final class EventLog implements AutoCloseable {
    private final EventFeed feed;
    private final List<SpecificRecordBase> events = new ArrayList<>();

    public EventLog(Cluster cluster) {
        this(cluster, null);
    }

    /** Waits for a router to have made the topics. */
    public EventLog(Cluster cluster, String pool) {
        this.feed = await().pollInSameThread()
                .ignoreException(ClusterException.class)
                .until(() -> new EventFeed(cluster, pool, From.BEGINNING), Objects::nonNull);
    }

    public List<SpecificRecordBase> all() {
        for (int before = -1; before < events.size(); ) {
            before = events.size();
            feed.poll(Duration.ofMillis(10), event -> events.add(event.record()));
        }
        return events;
    }

    public <T> List<T> of(Class<T> type) {
        return all().stream().filter(type::isInstance).map(type::cast).toList();
    }

    /** Waits until this many events match, and returns all that do. */
    public <T> List<T> awaitCount(int count, Class<T> type, Predicate<T> filter) {
        return await().pollInSameThread()
                .pollInterval(Duration.ofMillis(30))
                .until(() -> of(type).stream().filter(filter).toList(), found -> found.size() >= count);
    }

    public <T> T awaitOne(Class<T> type, Predicate<T> filter) {
        return awaitCount(1, type, filter).get(0);
    }

    public void assertNoGapOrRepeat() {
        Map<String, Long> last = new HashMap<>();
        for (SpecificRecordBase event : all()) {
            if (Records.sequence(event) > 0) {
                assertThat(Records.sequence(event)).isEqualTo(last.merge(Records.pool(event), 1L, Long::sum));
            }
        }
        assertThat(last).isNotEmpty();
    }

    @Override
    public void close() {
        feed.close();
    }
}
