package dev.shunter.cli.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.client.JobHistory;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.From;
import dev.shunter.kafka.Received;
import dev.shunter.kafka.TopicReader;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolChange;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.avro.specific.SpecificRecordBase;

/** A hash of every committed event of the replay pools, by sequence number. It fails at once on a repeat. */
public final class EventDigest implements AutoCloseable {
    private final TopicReader reader;
    private final Map<String, List<Integer>> pools = new TreeMap<>();
    private int events;
    private int arrivals;
    private int closed;

    public EventDigest(Cluster cluster) {
        this.reader = new TopicReader(cluster, Topic.EVENTS, null, From.BEGINNING);
    }

    /** Reads on, and returns the number of events so far. */
    public int read() {
        for (int before = -1; before < events; ) {
            before = events;
            reader.poll(Duration.ofMillis(5), (partition, event) -> add(event.record()));
        }
        return events;
    }

    /** Reads a little, and returns the number of jobs that have been taken so far. */
    public int arrivals() {
        for (int i = 0; i < 5; i++) {
            reader.poll(Duration.ZERO, (partition, event) -> add(event.record()));
        }
        return arrivals;
    }

    public Map<String, List<Integer>> whenClosed(int count) {
        await().pollInSameThread()
                .atMost(Duration.ofMinutes(5))
                .until(() -> read() > 0
                        && closed == count
                        && pools.values().stream().noneMatch(hashes -> hashes.contains(null)));
        return pools;
    }

    private void add(SpecificRecordBase event) {
        if (Records.pool(event).startsWith("replay")) {
            List<Integer> hashes = pools.computeIfAbsent(Records.pool(event), unused -> new ArrayList<>());
            int index = (int) Records.sequence(event) - 1;
            hashes.addAll(Collections.nCopies(Math.max(0, index + 1 - hashes.size()), null));
            assertThat(hashes.set(index, Arrays.hashCode(Codec.AVRO.encode(event))))
                    .as(event::toString)
                    .isNull();
            events++;
            arrivals += JobHistory.isArrival(new Received(Topic.of(event), 0, event)) ? 1 : 0;
            closed += event instanceof PoolChange change && change.getPhase() == Phase.CLOSED ? 1 : 0;
        }
    }

    @Override
    public void close() {
        reader.close();
    }
}
