package dev.shunter.benchmarks;

import dev.shunter.kafka.Cluster;
import dev.shunter.scheduler.Policy;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.RouterSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;

/** From a job's arrival to its committed start event, at 1,000 jobs a second on idle machines. */
final class Latency {
    private static final int JOBS = 3000;
    private static final int ROUNDS = 5;
    private static final long GAP_NANOS = 1_000_000;

    private Latency() {}

    static void report() throws IOException {
        try (Bench bench = new Bench()) {
            Cluster cluster = bench.router(1, RouterSettings.LIVE_COMMIT_INTERVAL);
            Cluster limit = bench.passThrough(
                    Map.of(Topic.ASSIGNMENTS, 120, Topic.STARTS, 64, Topic.COMPLETIONS, 64),
                    RouterSettings.LIVE_COMMIT_INTERVAL);
            try (InstantWorker worker = new InstantWorker(bench, cluster);
                    KafkaConsumer<byte[], byte[]> passed = bench.consumer(limit, List.of(Topic.STARTS))) {
                for (Policy policy : Policy.values()) {
                    String pool = policy.label();
                    worker.join(pool, policy, 512);
                    List<double[]> routed = new ArrayList<>();
                    List<double[]> limits = new ArrayList<>();
                    for (int round = policy == Policy.PAPER ? -10 : -2; round < ROUNDS; round++) {
                        // While warming up it sends ten times as many, ten times as fast, for the compiler's sake.
                        int factor = round < -1 ? 10 : 1;
                        String prefix = round + ":";
                        routed.add(of(worker, pool, round, factor));
                        int[] count = {0};
                        limits.add(measure(
                                factor,
                                i -> bench.send(Bench.record(limit, InstantWorker.job(pool, prefix + i))),
                                seen -> passed.poll(Duration.ofMillis(50)).forEach(record -> seen.accept(count[0]++))));
                    }
                    Benchmarks.print(
                            "%-8s median %.1f ms, p99 %.1f ms; pass-through %.1f and %.1f: %.2f",
                            pool,
                            median(routed, 50),
                            median(routed, 99),
                            median(limits, 50),
                            median(limits, 99),
                            median(routed, 99) / median(limits, 99));
                }
            }
        }
    }

    /** One round in a pool that the worker has joined, with this many times the usual jobs and rate. */
    static double[] of(InstantWorker worker, String pool, int round, int factor) {
        String prefix = round + ":";
        return measure(
                factor,
                i -> worker.submit(pool, prefix + i),
                seen -> worker.work(
                        start -> seen.accept(Integer.parseInt(start.getJob().substring(prefix.length())))));
    }

    /** Sorted, in milliseconds. Each counts from when the job was due to be sent, so a stalled sender hides nothing. */
    private static double[] measure(int factor, IntConsumer send, Consumer<IntConsumer> poll) {
        double[] millis = new double[JOBS * factor];
        long gap = GAP_NANOS / factor;
        long start = System.nanoTime();
        CompletableFuture<Void> sending = CompletableFuture.runAsync(() -> {
            for (int i = 0; i < millis.length; i++) {
                while (System.nanoTime() < start + i * gap) {
                    LockSupport.parkNanos(start + i * gap - System.nanoTime());
                }
                send.accept(i);
            }
        });
        int[] seen = {0};
        while (seen[0] < millis.length) {
            poll.accept(i -> millis[seen[0]++] = (System.nanoTime() - start - i * gap) / 1e6);
            Benchmarks.checkProgress(start);
        }
        sending.join();
        Arrays.sort(millis);
        return millis;
    }

    private static double median(List<double[]> rounds, int percentile) {
        return Benchmarks.median(rounds.subList(rounds.size() - ROUNDS, rounds.size()).stream()
                .map(sorted -> sorted[sorted.length * percentile / 100])
                .toList());
    }
}
