package dev.shunter.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.schemas.Records;
import dev.shunter.schemas.Stop;
import dev.shunter.schemas.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SequencerTest {
    private final Sequencer sequencer = new Sequencer();
    private final List<Received> out = new ArrayList<>();

    @Test
    void waitsForAForerunnerThatIsStillToBeRead() {
        sequencer.add(event(Topic.STARTS, "a", 2, 0), 0);
        sequencer.drain(60_000, topic -> topic != Topic.ASSIGNMENTS, out::add);
        assertThat(out).isEmpty();
        sequencer.add(event(Topic.ASSIGNMENTS, "a", 1, 0), 60_000);
        sequencer.drain(60_000, topic -> false, out::add);
        assertThat(sequences("a")).containsExactly(1L, 2L);
    }

    @Test
    void passesAGapOnlyAfterTheGrace() {
        sequencer.add(event(Topic.STARTS, "a", 7, 0), 0);
        sequencer.drain(Sequencer.GRACE_MILLIS - 1, topic -> true, out::add);
        assertThat(out).isEmpty();
        sequencer.drain(Sequencer.GRACE_MILLIS, topic -> true, out::add);
        assertThat(sequences("a")).containsExactly(7L);
    }

    @Test
    void waitsOutAFailoverForTheForerunnerOfAFreshEvent() {
        long fresh = System.currentTimeMillis();
        sequencer.add(event(Topic.STARTS, "a", 1, fresh), 0);
        sequencer.add(event(Topic.STARTS, "a", 3, fresh), 5000);
        sequencer.drain(5000 + Sequencer.FAILOVER_MILLIS - 1, topic -> true, out::add);
        sequencer.add(event(Topic.ASSIGNMENTS, "a", 2, fresh), 5000 + Sequencer.FAILOVER_MILLIS);
        sequencer.drain(5000 + Sequencer.FAILOVER_MILLIS, topic -> true, out::add);

        assertThat(sequences("a")).containsExactly(1L, 2L, 3L);
    }

    @Test
    void ordersManyPoolsWhateverRetentionDeleted() {
        for (int seed = 0; seed < 300; seed++) {
            Random random = new Random(seed);
            Sequencer fresh = new Sequencer();
            out.clear();
            long[] sequences = new long[3];
            int[] deletedBefore = random.ints(4, 0, 120).toArray();
            int kept = 0;
            for (int i = 0; i < 200; i++) {
                int pool = random.nextInt(3);
                int topic = random.nextInt(4);
                sequences[pool]++;
                if (i >= deletedBefore[topic]) {
                    fresh.add(event(Topic.EVENTS.get(topic), "p" + pool, sequences[pool], i / 25), 0);
                    kept++;
                }
            }
            fresh.drain(Sequencer.GRACE_MILLIS, topic -> true, out::add);
            assertThat(out).hasSize(kept);
            IntStream.range(0, 3)
                    .forEach(pool -> assertThat(sequences("p" + pool)).isSorted());
        }
    }

    private List<Long> sequences(String pool) {
        return out.stream()
                .map(Received::record)
                .filter(record -> pool.equals(Records.pool(record)))
                .map(Records::sequence)
                .toList();
    }

    private static Received event(Topic topic, String pool, long sequence, long timestamp) {
        return new Received(topic, timestamp, new Stop(pool, sequence, 0L, "job", 1, "machine", "worker"));
    }
}
