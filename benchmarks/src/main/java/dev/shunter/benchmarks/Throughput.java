package dev.shunter.benchmarks;

import dev.shunter.kafka.Cluster;
import dev.shunter.scheduler.Policy;
import dev.shunter.streams.RouterSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Jobs a second through Kafka, with the broker, the producer and a consumer of all events on the same cores. */
final class Throughput {
    private static final int JOBS = 200_000;
    private static final int ROUNDS = 5;

    /** The compiler shares the cores too, and takes about this many rounds to finish with the broker and the clients. */
    private static final int FIRST_WARM_UPS = 10;

    private static final Duration REPLAY = RouterSettings.REPLAY_COMMIT_INTERVAL;

    private Throughput() {}

    static void steady() throws IOException {
        againstPassThrough(0, List.of(REPLAY, RouterSettings.LIVE_COMMIT_INTERVAL));
    }

    static void backlog() throws IOException {
        againstPassThrough(1_000_000, List.of(REPLAY));
    }

    private static void againstPassThrough(int waiting, List<Duration> commitIntervals) throws IOException {
        int warmUps = FIRST_WARM_UPS;
        for (Duration interval : commitIntervals) {
            for (Policy policy : Policy.values()) {
                try (Bench bench = new Bench()) {
                    Cluster router = bench.router(1, interval);
                    ReplayLoad load = new ReplayLoad(bench, router, policy, 1, waiting);
                    load.time(router, load.next(JOBS));
                    Cluster limit = bench.passThrough(Map.copyOf(load.sizes), interval);
                    List<ReplayLoad.Round> routed = new ArrayList<>();
                    List<ReplayLoad.Round> passed = new ArrayList<>();
                    for (int round = 0; round < warmUps + ROUNDS; round++) {
                        List<ProducerRecord<byte[], byte[]>> records = load.next(JOBS);
                        routed.add(load.time(router, records));
                        passed.add(load.time(limit, records));
                    }
                    ReplayLoad.Round ours = median(routed);
                    ReplayLoad.Round best = median(passed);
                    Benchmarks.print(
                            "%-8s commits every %3d ms: %,.0f jobs/s, pass-through %,.0f: %.2f; CPU for each job %.1f us and %.1f",
                            policy.label(),
                            interval.toMillis(),
                            ours.jobsPerSecond(),
                            best.jobsPerSecond(),
                            ours.jobsPerSecond() / best.jobsPerSecond(),
                            ours.cpuMicros(),
                            best.cpuMicros());
                    warmUps = 2;
                }
            }
        }
    }

    static void poolsAndThreads() throws IOException {
        int warmUps = FIRST_WARM_UPS;
        for (int threads = 1; threads <= 2; threads++) {
            for (Policy policy : Benchmarks.MAIN_POLICIES) {
                try (Bench bench = new Bench()) {
                    Cluster router = bench.router(threads, REPLAY);
                    for (int pools : List.of(1, 16, 1000)) {
                        ReplayLoad load = new ReplayLoad(bench, router, policy, pools, 0);
                        List<ReplayLoad.Round> rounds = Stream.generate(() -> load.time(router, load.next(JOBS)))
                                .limit(warmUps + ROUNDS)
                                .toList();
                        Benchmarks.print(
                                "%-8s %2d pool(s) on %d thread(s): %,.0f jobs/s",
                                policy.label(), pools, threads, median(rounds).jobsPerSecond());
                        warmUps = 1;
                    }
                }
            }
        }
    }

    /** Of the rounds after the warm-up. */
    private static ReplayLoad.Round median(List<ReplayLoad.Round> all) {
        List<ReplayLoad.Round> rounds = all.subList(all.size() - ROUNDS, all.size());
        return new ReplayLoad.Round(
                Benchmarks.median(
                        rounds.stream().map(ReplayLoad.Round::jobsPerSecond).toList()),
                Benchmarks.median(
                        rounds.stream().map(ReplayLoad.Round::cpuMicros).toList()));
    }
}
