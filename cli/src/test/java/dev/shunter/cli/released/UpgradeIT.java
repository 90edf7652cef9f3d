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
import dev.shunter.client.Cluster;
import dev.shunter.client.Publisher;
import dev.shunter.client.legacy.OlderRecords;
import dev.shunter.scheduler.Policy;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.OpenPool;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Topic;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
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

            shunter(serve).says("ready");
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

    @ParameterizedTest
    @MethodSource(Release.ALL)
    void oldAndNewRoutersShareAGroupUnderLoadAndLoseNothing(Release release) {
        Build released = release.build();
        cluster = TestKafka.newCluster();
        List<SpecificRecordBase> replay = ReplayInputs.withGivenTimes(8, 24_000, release.policies());
        Map<String, Child> routers = new HashMap<>(Map.of("a", router(released, "a"), "b", router(released, "b")));
        Child worker = client(released, "worker --pool p --class cpu --slots 3", "./job.sh")
                .says("Joined");
        send(job("throughout", "hold", "go"));

        // Every partition passes from the old to the new, back again as in a roll-back, and then for good.
        List<Runnable> steps = List.of(
                () -> routers.remove("a").signal("TERM").exits(0),
                () -> routers.put("a", router(Build.CURRENT, "a")),
                () -> routers.remove("b").signal("TERM").exits(0),
                () -> routers.put("b", router(released, "b")),
                () -> routers.remove("a").signal("TERM").exits(0),
                () -> routers.put("a", router(Build.CURRENT, "a")),
                () -> routers.remove("b").close());
        int liveJobs = 1 + 20 * steps.size();
        try (Publisher publisher = new Publisher(cluster);
                EventDigest digest = new EventDigest(cluster)) {
            for (int step = 0; step < steps.size(); step++) {
                List<SpecificRecordBase> slice =
                        replay.subList(replay.size() * step / steps.size(), replay.size() * (step + 1) / steps.size());
                CompletableFuture<Void> change = CompletableFuture.runAsync(steps.get(step));
                int sent = 0;
                // The load lasts as long as the change: a few jobs at each look, and the rest once it is over.
                for (int i = 0; i < 20; i++) {
                    publisher.send(release.number() == 1 ? job("live-" + step + "-" + i) : taskOfAChain(step, i));
                }
                for (; !change.isDone() && sent < slice.size() - 500; sent += 5) {
                    slice.subList(sent, sent + 5).forEach(publisher::send);
                    digest.read();
                }
                change.join();
                slice.subList(sent, slice.size()).forEach(publisher::send);
                long due = replay.subList(0, replay.size() * (step + 1) / steps.size()).stream()
                        .filter(input -> OlderRecords.submission(input) != null)
                        .count();
                await().pollInSameThread()
                        .until(() -> digest.arrivals() == due
                                || !routers.values().stream().allMatch(Child::isAlive));
                assertThat(routers.values())
                        .allSatisfy(router ->
                                assertThat(router.isAlive()).as(router::err).isTrue());
            }
            assertSame(digest.whenClosed(8), alone(released, replay, 8));
        }

        write("go", "");
        try (EventLog live = new EventLog(cluster, "p")) {
            assertThat(live.awaitCount(liveJobs, Completion.class, any -> true))
                    .hasSize(liveJobs)
                    .allMatch(end -> end.getOutcome() == Outcome.SUCCEEDED)
                    .extracting(Completion::getJob)
                    .doesNotHaveDuplicates();
            live.assertNoGapOrRepeat();
        }
        assertThat(runs()).hasSize(liveJobs);
        await().untilAsserted(() -> assertThat(client("jobs --pool p --state waiting,running --json")
                        .exits(0)
                        .out())
                .as("an old router ended jobs that a new one had listed")
                .isEmpty());
        worker.signal("TERM").exits(0);
    }

    /** Each step's array comes after the last one's, and its times are learnt. */
    private static JobRequest taskOfAChain(int step, int task) {
        return JobRequest.newBuilder()
                .setPool("p")
                .setJob("live-" + step + "." + task)
                .setArray("live-" + step)
                .setArraySize(20)
                .setKind("live")
                .setAfter(step == 0 ? List.of() : List.of("live-" + (step - 1)))
                .build();
    }

    private Child router(Build build, String home) {
        return client(build, "serve --http-port 0 --partitions 4 --data-dir " + home)
                .says("ready");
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
