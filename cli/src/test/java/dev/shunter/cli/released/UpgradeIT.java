package dev.shunter.cli.released;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.EventDigest;
import dev.shunter.cli.testing.EventLog;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.ReplayInputs;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.Publisher;
import dev.shunter.scheduler.Policy;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.OpenPool;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Topic;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecordBase;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** This release takes over from each earlier one in the middle of its work. */
@Tag("released")
class UpgradeIT extends LiveTest {

    @ParameterizedTest
    @MethodSource(Release.ALL)
    void theDirectoryOfAKilledServeOpensWhole(Release release) {
        Build released = release.build();
        int port = freePort();
        String serve = "serve --http-port 0 --kafka-port " + port;
        cluster = new Cluster("localhost:" + port, Topic.DEFAULT_PREFIX);
        Child old = shunter(released, serve).says("ready");
        log = new EventLog(cluster);
        List<String> pools = release.policies().stream().map(Policy::label).toList();
        for (String pool : pools) {
            send(new OpenPool(pool, null, pool, null, List.of(), null, null), jobIn(pool, "finished", "cpu"));
            client(released, "worker --class cpu --pool " + pool, "./job.sh");
        }
        int count = pools.size();
        log.awaitCount(count, Completion.class, any -> true);
        pools.forEach(pool -> send(jobIn(pool, "running", "cpu", "hold", "go")));
        await().until(() -> runs().size() == 2 * count);
        pools.forEach(pool ->
                send(jobIn(pool, "queued", "cpu"), jobIn(pool, "also-queued", "cpu"), jobIn(pool, "held", "gpu")));
        log.awaitCount(count, Hold.class, hold -> hold.getJob().equals("held"));

        List<SpecificRecordBase> replay = ReplayInputs.withGivenTimes(6, 3000, release.policies());
        try (EventDigest digest = new EventDigest(cluster)) {
            send(replay.subList(0, replay.size() / 2).toArray(SpecificRecordBase[]::new));
            await().pollInSameThread().until(() -> digest.arrivals() == 1500);
            old.close();

            shunter(serve + " --no-auth").says("ready");
            send(replay.subList(replay.size() / 2, replay.size()).toArray(SpecificRecordBase[]::new));
            assertSame(digest.whenClosed(6), alone(released, replay, 6));
        }

        // Jobs that came in one millisecond are listed in no fixed order.
        assertThat(client("jobs --pool tight --json").exits(0).jsonLines())
                .extracting(
                        job -> job.get("job").asText() + " " + job.get("state").asText())
                .containsExactlyInAnyOrder(
                        "running running", "queued queued", "also-queued queued", "held held", "finished succeeded");
        write("go", "");
        pools.forEach(pool -> client("worker --class gpu --pool " + pool, "./job.sh"));
        pools.forEach(pool -> send(jobIn(pool, "finished", "cpu")));
        assertThat(log.awaitCount(count, Rejection.class, any -> true))
                .extracting(Rejection::getReason)
                .containsOnly("already_finished");
        for (String pool : pools) {
            assertThat(log.awaitCount(5, Completion.class, end -> end.getPool().equals(pool)))
                    .allMatch(end -> end.getOutcome() == Outcome.SUCCEEDED && end.getAttempt() == 1)
                    .extracting(Completion::getJob)
                    .containsExactlyInAnyOrder("finished", "running", "queued", "also-queued", "held");
            assertThat(client("status --json --pool " + pool)
                            .exits(0)
                            .json()
                            .at("/pools/0/settings/policy")
                            .asText())
                    .isEqualTo(pool);
        }
        assertThat(runs()).hasSize(5 * count);
        log.assertNoGapOrRepeat();
    }

    private Map<String, List<Integer>> alone(Build released, List<SpecificRecordBase> replay, int pools) {
        try (Cluster calm = TestKafka.newCluster();
                Child unused = shunter(
                                released, "serve --http-port 0 --partitions 1 --data-dir calm" + TestKafka.flags(calm))
                        .says("ready");
                Publisher publisher = new Publisher(calm);
                EventDigest digest = new EventDigest(calm)) {
            replay.forEach(publisher::send);
            return digest.whenClosed(pools);
        }
    }

    private static void assertSame(Map<String, List<Integer>> events, Map<String, List<Integer>> expected) {
        assertThat(events.keySet()).isEqualTo(expected.keySet());
        expected.forEach((pool, hashes) -> assertThat(events.get(pool).equals(hashes))
                .as("the events of %s are those of the release alone", pool)
                .isTrue());
    }

    private static SubmitJob jobIn(String pool, String id, String machineClass, String... arguments) {
        return SubmitJob.newBuilder(job(id, arguments))
                .setPool(pool)
                .setTime(Map.of(machineClass, 100_000L))
                .build();
    }
}
