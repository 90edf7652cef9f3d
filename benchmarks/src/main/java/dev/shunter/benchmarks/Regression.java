package dev.shunter.benchmarks;

import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.Publisher;
import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.Policy;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Join;
import dev.shunter.schemas.OpenPool;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;

/** Throughput and latency through Kafka, of this tree's {@code serve} and release 3's in turns, on one broker. */
final class Regression {
    private static final int JOBS = 100_000;
    private static final int WAITING = 1_000_000;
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

    /** The heap of a router with a million waiting jobs: those of one array, single commands, and bare ones with only a time. */
    static void heap() throws IOException {
        for (String shape : List.of("array", "single", "bare")) {
            long now = heap(Path.of(System.getProperty("shunter.root")), shape);
            long before = heap(Path.of(System.getProperty("shunter.release3")), shape);
            Benchmarks.print("%-12s %d MB, against %d MB: %.2f", shape, now, before, (double) now / before);
        }
    }

    private static long heap(Path build, String shape) throws IOException {
        boolean array = shape.equals("array");
        try (Bench bench = new Bench()) {
            Cluster cluster = bench.newCluster();
            Process router = bench.serve(build, cluster, "-Xmx3g", "");
            try (Publisher publisher = new Publisher(cluster)) {
                publisher.send(new OpenPool(
                        "p", null, null, null, List.of(), Duration.ofDays(1).toNanos() / 1000, null));
                publisher.send(new Join("p", "w", "cpu", List.of("w-1"), false));
                for (int i = 0; i < WAITING; i++) {
                    JobSubmission job = JobRecords.blank();
                    job.setPool("p");
                    job.setJob(array ? "sweep." + i : "job-" + i);
                    if (shape.equals("bare")) {
                        job.setTime(Map.of("cpu", 1_000_000L + i));
                    } else {
                        job.setOwner("ada");
                        job.setKind("train");
                        job.setArgs(
                                array ? List.of("python", "train.py") : List.of("python", "train.py", "input-" + i));
                        job.setLaunch(Map.of("origin.directory", "/home/ada/project", "origin.umask", "22"));
                        job.setArray(array ? "sweep" : null);
                        job.setArraySize(array ? WAITING : 0);
                    }
                    publisher.send(job);
                }
            }
            for (long began = System.nanoTime();
                    PoolStatuses.of(cluster, "p").status().getUnfinished() < WAITING;
                    LockSupport.parkNanos(1_000_000_000)) {
                Benchmarks.checkProgress(began);
            }
            return Footprint.liveHeapMegabytes(router);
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
