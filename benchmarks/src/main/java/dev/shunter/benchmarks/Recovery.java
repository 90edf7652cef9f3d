package dev.shunter.benchmarks;

import dev.shunter.kafka.Cluster;
import dev.shunter.scheduler.Policy;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;

/** How long real {@code serve} processes take to be back at work after another has gone. */
final class Recovery {
    private Recovery() {}

    /** A million jobs wait in a router with a heap of 1 GB. Its successor starts with no local state. */
    static void restore() throws IOException {
        try (Bench bench = new Bench()) {
            for (Policy policy : Policy.values()) {
                Cluster cluster = bench.newCluster();
                Process first = bench.serve(cluster, "-Xmx1g", "");
                ReplayLoad load = new ReplayLoad(bench, cluster, policy, 1, 1_000_000);
                load.time(cluster, load.next(20_000));
                long heap = Footprint.liveHeapMegabytes(first);
                // The time for its session to end is the takeover benchmark's business.
                first.destroy();
                first.onExit().join();
                long start = System.nanoTime();
                Process second = bench.serve(cluster, "-Xmx1g", "");
                load.time(cluster, load.next(1));
                double seconds = Benchmarks.secondsSince(start);
                load.time(cluster, load.next(20_000));
                Benchmarks.print(
                        "%-8s %d MB live; routing again %.1f s after its successor was launched, with %d MB",
                        policy.label(), heap, seconds, Footprint.liveHeapMegabytes(second));
                second.destroyForcibly();
            }
        }
    }

    /** Two routers share 16 busy live pools. It is over when every pool has started a job sent after the kill. */
    static void takeover() throws IOException {
        List<String> pools = IntStream.range(0, 16).mapToObj(i -> "pool" + i).toList();
        try (Bench bench = new Bench()) {
            Cluster cluster = bench.newCluster();
            Deque<Process> routers = new ArrayDeque<>(List.of(bench.serve(cluster, "-Xmx1g", "")));
            try (InstantWorker worker = new InstantWorker(bench, cluster)) {
                pools.forEach(pool -> worker.join(pool, Policy.ADAPTIVE, 16));
                for (int round = 0; round < 3; round++) {
                    routers.add(bench.serve(cluster, "-Xmx1g", ""));
                    for (int i = 0; i < 20; i++) {
                        untilAllStart(worker, pools, "before" + round + "-" + i + "-");
                    }
                    IntStream.range(0, 3000)
                            .forEach(i -> worker.submit(
                                    pools.get(i % pools.size()),
                                    UUID.randomUUID().toString()));
                    worker.work(start -> {});
                    routers.remove().destroyForcibly();
                    long start = System.nanoTime();
                    untilAllStart(worker, pools, "after" + round + "-");
                    Benchmarks.print("%.1f s", Benchmarks.secondsSince(start));
                }
            }
        }
    }

    private static void untilAllStart(InstantWorker worker, List<String> pools, String prefix) {
        Set<String> left = new HashSet<>();
        for (String pool : pools) {
            left.add(prefix + pool);
            worker.submit(pool, prefix + pool);
        }
        long began = System.nanoTime();
        while (!left.isEmpty()) {
            Benchmarks.checkProgress(began);
            worker.work(start -> left.remove(start.getJob()));
        }
    }
}
