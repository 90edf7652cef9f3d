package dev.shunter.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.Received;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.PoolTotals;
import dev.shunter.schemas.Settings;
import dev.shunter.schemas.Stop;
import dev.shunter.schemas.Topic;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ClusterStateTest {
    private final ClusterState clusterState = new ClusterState();

    @Test
    void closedPoolsRunsAndSeriesStayWithinTheirCaps() {
        for (int i = 0; i < 1000; i++) {
            clusterState.accept(status("pool" + i, i % 10 == 0 ? Phase.CLOSED : Phase.OPEN, 0, i));
        }
        for (long i = 0; i < 20_000; i++) {
            clusterState.accept(new Received(
                    Topic.COMPLETIONS,
                    i,
                    new Completion("pool1", i, i, "j" + i, 1, 0L, 1L, Outcome.FAILED, "m", "c", 0L, 1L, 1, "")));
            clusterState.accept(status("pool1", Phase.OPEN, i, 1000 * i));
        }
        assertThat(clusterState.pools(0)).hasSize(900 + 20);
        assertThat(clusterState.pool("pool0", 0)).isNull();
        assertThat(clusterState.pool("pool1", 0).runs()).hasSize(5000);
        assertThat(clusterState.pool("pool1", 0).history()).hasSize(600);
        assertThat(clusterState.failures()).hasSize(100);
        IntStream.range(2, 101)
                .forEach(i -> clusterState.accept(
                        new Received(Topic.STARTS, 0, new Stop("pool" + i, 1L, 0L, "j", 1, "m", "w"))));
        assertThat(clusterState.pool("pool1", 0).runs()).hasSize(1000);
        try (Meters meters = new Meters(clusterState, new Health(new Cluster("unused:1", "t")))) {
            String scrape = meters.scrape(0);
            assertThat(scrape.lines().filter(line -> line.startsWith("shunter_jobs_accepted_total")))
                    .hasSize(Meters.MAX_POOLS);
            assertThat(scrape).contains("shunter_pools_unmeasured 420.0");
        }
    }

    @Test
    void ratesFallToZeroWhenNoStatusComes() {
        clusterState.accept(status("p", Phase.OPEN, 0, 0));
        clusterState.accept(status("p", Phase.OPEN, 120, 100_000));
        assertThat(clusterState.pools(110_000).get(0).trend().arrivalRate()).isEqualTo(2);
        assertThat(clusterState.pools(200_000).get(0).trend().arrivalRate()).isZero();
    }

    @Test
    void aLivePoolsPercentilesForgetOldJobs() {
        Durations waits = new Durations();
        waits.setLive(true);
        long minute = 60_000;
        waits.add(9_000_000, 0);
        waits.add(1_000_000, 20 * minute);
        assertThat(waits.percentiles(25 * minute).p99()).isCloseTo(9, withinPercentage(0.1));
        assertThat(waits.percentiles(35 * minute).p99()).isCloseTo(1, withinPercentage(0.1));
        assertThat(waits.percentiles(50 * minute).jobs()).isZero();
    }

    private static Received status(String pool, Phase phase, long accepted, long at) {
        PoolTotals totals = new PoolTotals(accepted, accepted, 0L, 0L, 0L, 0L, 0L, 0L, 0L, 0L, 0.0, 0.0, 0.0);
        return new Received(
                Topic.STATUS,
                at,
                new PoolStatus(
                        pool,
                        1L,
                        0L,
                        Instant.EPOCH,
                        phase,
                        new Settings(Mode.LIVE, "adaptive", "2/3", 1L, 1),
                        0,
                        0,
                        totals,
                        List.of()));
    }
}
