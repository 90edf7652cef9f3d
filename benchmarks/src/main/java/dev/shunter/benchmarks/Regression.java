package dev.shunter.benchmarks;

import dev.shunter.kafka.Cluster;
import dev.shunter.scheduler.Policy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/** Throughput and latency through Kafka, of this tree's {@code serve} and release 3's in turns, on one broker. */
final class Regression {
    private static final int JOBS = 100_000;
    private static final int WARM_UPS = 5;
    private static final int ROUNDS = 5;

    private Regression() {}

    static void report() throws IOException {
        try (Bench bench = new Bench()) {
            List<Cluster> clusters = List.of(bench.newCluster(), bench.newCluster());
            bench.serve(clusters.get(0), "", "");
            bench.serve(Path.of(System.getProperty("shunter.release3")), clusters.get(1), "", "");
            for (Policy policy : Benchmarks.MAIN_POLICIES) {
                List<ReplayLoad> loads = clusters.stream()
                        .map(cluster -> new ReplayLoad(bench, cluster, policy, 1, 0))
                        .toList();
                compare(List.of(policy.label() + ", jobs/s"), (build, round) -> new double[] {
                    loads.get(build)
                            .time(clusters.get(build), loads.get(build).next(JOBS))
                            .jobsPerSecond()
                });
            }
            try (InstantWorker now = new InstantWorker(bench, clusters.get(0));
                    InstantWorker before = new InstantWorker(bench, clusters.get(1))) {
                List<InstantWorker> workers = List.of(now, before);
                workers.forEach(worker -> worker.join("live", Policy.AUTO, 512));
                compare(List.of("median ms", "p99 ms"), (build, round) -> {
                    double[] sorted = Latency.of(workers.get(build), "live", round, round < WARM_UPS - 1 ? 10 : 1);
                    return new double[] {sorted[sorted.length / 2], sorted[sorted.length * 99 / 100]};
                });
            }
        }
    }

    private static void compare(List<String> figures, BiFunction<Integer, Integer, double[]> measure) {
        List<List<double[]>> builds = List.of(new ArrayList<>(), new ArrayList<>());
        for (int round = 0; round < WARM_UPS + ROUNDS; round++) {
            builds.get(0).add(measure.apply(0, round));
            builds.get(1).add(measure.apply(1, round));
        }
        for (int i = 0; i < figures.size(); i++) {
            int figure = i;
            double[] medians = builds.stream()
                    .mapToDouble(rounds -> Benchmarks.median(rounds.stream()
                            .skip(WARM_UPS)
                            .map(round -> round[figure])
                            .toList()))
                    .toArray();
            Benchmarks.print(
                    "%-14s %,.1f, against %,.1f: %.2f",
                    figures.get(i), medians[0], medians[1], medians[0] / medians[1]);
        }
    }
}
