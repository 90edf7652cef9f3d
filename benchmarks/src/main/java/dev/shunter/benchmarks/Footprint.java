package dev.shunter.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.kafka.Cluster;
import dev.shunter.scheduler.Policy;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;

/** What a real router's process takes in memory, on disk and at rest. */
final class Footprint {
    private static final int SOAK_JOBS = 5_000_000;
    private static final int MACHINES = 4000;

    private Footprint() {}

    /** A duplicate window of a minute stands in for a day's. */
    static void soak() throws IOException {
        for (Policy policy : Benchmarks.MAIN_POLICIES) {
            soak(policy);
        }
    }

    private static void soak(Policy policy) throws IOException {
        try (Bench bench = new Bench()) {
            Cluster cluster = bench.newCluster();
            Path home = bench.directory.resolve("soak");
            Process router = bench.serve(cluster, "-Xmx512m", "--duplicate-window 1m --data-dir " + home);
            try (InstantWorker worker = new InstantWorker(bench, cluster)) {
                worker.join("p", policy, MACHINES);
                long start = System.nanoTime();
                int[] started = {0};
                int sent = 0;
                for (int goal = SOAK_JOBS / 10; goal <= SOAK_JOBS; goal += SOAK_JOBS / 10) {
                    long began = System.nanoTime();
                    while (started[0] < goal) {
                        Benchmarks.checkProgress(began);
                        while (sent < Math.min(goal, started[0] + MACHINES / 2)) {
                            worker.submit("p", "job-" + sent++);
                        }
                        worker.work(order -> started[0]++);
                    }
                    Benchmarks.print(
                            "%-8s %,9d jobs after %3.0f s: heap %d MB, store %d MB",
                            policy.label(),
                            goal,
                            Benchmarks.secondsSince(start),
                            liveHeapMegabytes(router),
                            bytesIn(home.resolve("state")
                                            .resolve(cluster.prefix())
                                            .toFile())
                                    >> 20);
                }
            }
        }
    }

    /** Of {@code up}, which has run one job. Minute by minute, since the compiler is at work in the first. */
    static void idle() throws IOException, InterruptedException {
        try (UpCluster cluster = new UpCluster()) {
            cluster.time("shunter up && shunter run true");
            for (int minute = 1; minute <= 4; minute++) {
                Duration before = Benchmarks.cpuTime(cluster.process());
                Thread.sleep(60_000);
                Benchmarks.print(
                        "minute %d: %.1f%% of a core, %s",
                        minute,
                        Benchmarks.cpuTime(cluster.process()).minus(before).toMillis() / 600.0,
                        cluster.proc("status")
                                .lines()
                                .filter(line -> line.startsWith("VmRSS"))
                                .findFirst()
                                .orElseThrow());
            }
        }
    }

    /** The histogram follows a full collection. */
    static long liveHeapMegabytes(Process process) throws IOException {
        Process jcmd = new ProcessBuilder(
                        System.getProperty("java.home") + "/bin/jcmd",
                        Long.toString(process.pid()),
                        "GC.class_histogram")
                .start();
        String total = new String(jcmd.getInputStream().readAllBytes(), UTF_8).strip();
        return Long.parseLong(total.substring(total.lastIndexOf(' ') + 1)) >> 20;
    }

    private static long bytesIn(File file) {
        File[] children = file.listFiles();
        return children == null
                ? file.length()
                : Stream.of(children).mapToLong(Footprint::bytesIn).sum();
    }
}
