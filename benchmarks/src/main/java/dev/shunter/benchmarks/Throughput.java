package dev.shunter.benchmarks;

import dev.shunter.client.Cluster;
import dev.shunter.scheduler.Policy;
import dev.shunter.streams.Router;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Jobs a second through Kafka, with the broker, the producer and a consumer of all events on the same cores. */
final class Throughput {
    private static final int JOBS = 150_000;
    private static final int WARM_UPS = 2;
    private static final int ROUNDS = 5;

    private Throughput() {}

    static void onePool(int waiting) throws IOException {
        try (Bench bench = new Bench()) {
            Cluster limit = null;
            for (Policy policy : Policy.values()) {
                Cluster cluster = bench.newCluster();
                try (Router router = bench.router(cluster, 1)) {
                    ReplayLoad load = new ReplayLoad(bench, cluster, policy, 1, waiting);
                    List<Double> routed = new ArrayList<>();
                    List<Double> passed = new ArrayList<>();
                    for (int round = limit == null ? -2 * WARM_UPS : -1; round < ROUNDS; round++) {
                        List<ProducerRecord<byte[], byte[]>> records = load.next(cluster, JOBS);
                        double rate = load.time(cluster, records);
                        limit = limit != null ? limit : bench.passThrough(Map.copyOf(load.sizes));
                        router.check();
                        double best = load.time(limit, records);
                        if (round >= 0) {
                            routed.add(rate);
                            passed.add(best);
                        }
                    }
                    Benchmarks.print(
                            "%-8s %,.0f jobs/s, pass-through %,.0f: %.2f",
                            policy.label(),
                            Benchmarks.median(routed),
                            Benchmarks.median(passed),
                            Benchmarks.median(routed) / Benchmarks.median(passed));
                }
            }
        }
    }

    static void poolsAndThreads() throws IOException {
        try (Bench bench = new Bench()) {
            for (int threads = 1; threads <= 2; threads++) {
                Cluster cluster = bench.newCluster();
                try (Router router = bench.router(cluster, threads)) {
                    for (Policy policy : Policy.values()) {
                        for (int pools : List.of(1, 16)) {
                            ReplayLoad load = new ReplayLoad(bench, cluster, policy, pools, 0);
                            router.check();
                            int warmUps = policy == Policy.PAPER ? WARM_UPS : 0;
                            List<Double> rates = IntStream.range(0, warmUps + 3)
                                    .mapToObj(round -> load.time(cluster, load.next(cluster, JOBS)))
                                    .toList();
                            Benchmarks.print(
                                    "%-8s %2d pool(s) on %d thread(s): %,.0f jobs/s",
                                    policy.label(),
                                    pools,
                                    threads,
                                    Benchmarks.median(rates.subList(warmUps, rates.size())));
                        }
                    }
                }
            }
        }
    }
}
