package dev.shunter.benchmarks;

import dev.shunter.kafka.Cluster;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.streams.RouterSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What a job that prints 200 MB does to the other jobs of its worker: the time from their sending to their programs' start. */
final class Noise {
    private static final int ROUNDS = 5;
    private static final int JOBS = 100;
    private static final long GAP_MILLIS = 50;

    /** A quiet job prints the time. The noisy one spreads its output over a round. */
    private static final String PROGRAM = """
            [ "$0" = noisy ] || exec date +%s%N
            for i in $(seq 50); do yes 0123456789 | head -c 4000000; sleep 0.07; done
            """;

    private Noise() {}

    static void report() throws IOException, InterruptedException {
        try (Bench bench = new Bench()) {
            Cluster cluster = bench.router(1, RouterSettings.LIVE_COMMIT_INTERVAL);
            for (String limit : List.of("4M", "1G")) {
                Path logs = bench.directory.resolve("logs");
                Process worker = bench.start(
                        "",
                        "worker --class c --slots 4 --pool " + limit + " --publish-limit " + limit + " --log-dir "
                                + logs + Bench.flags(cluster) + " -- sh -c",
                        PROGRAM);
                List<List<Double>> millis = List.of(new ArrayList<>(), new ArrayList<>());
                for (int round = -2; round < 2 * ROUNDS; round++) {
                    // Output that is still being published would make the next round a noisy one, so the quiet ones go
                    // first.
                    boolean noisy = round >= ROUNDS;
                    List<Double> measured = round(bench, cluster, limit, round, noisy, logs.resolve(limit));
                    millis.get(noisy ? 1 : 0).addAll(round < 0 ? List.of() : measured);
                }
                for (int percentile : new int[] {50, 90}) {
                    double[] of = millis.stream()
                            .mapToDouble(all -> all.stream().sorted().toList().get(all.size() * percentile / 100))
                            .toArray();
                    Benchmarks.print(
                            "--publish-limit %s, p%d: %.0f ms, and %.0f ms beside the noise: %.2f",
                            limit, percentile, of[0], of[1], of[1] / of[0]);
                }
                worker.destroy();
                worker.waitFor();
            }
        }
    }

    private static List<Double> round(Bench bench, Cluster cluster, String pool, int round, boolean noisy, Path logs)
            throws IOException, InterruptedException {
        if (noisy) {
            bench.send(Bench.record(cluster, job(pool, "noisy" + round, "noisy")));
        }
        long[] sentAt = new long[JOBS];
        for (int i = 0; i < JOBS; i++) {
            Thread.sleep(GAP_MILLIS);
            sentAt[i] = ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now());
            bench.send(Bench.record(cluster, job(pool, "r" + round + "-" + i, "quiet")));
        }
        List<Double> millis = new ArrayList<>();
        for (int i = 0; i < JOBS; i++) {
            Path log = logs.resolve("r" + round + "-" + i + ".1.log");
            Bench.await(() -> log.toFile().length() > 0);
            millis.add((Long.parseLong(Files.readString(log).strip()) - sentAt[i]) / 1e6);
        }
        Bench.await(() ->
                !noisy || logs.resolve("noisy" + round + ".1.log").toFile().length() == 200_000_000);
        return millis;
    }

    private static SubmitJob job(String pool, String id, String argument) {
        return new SubmitJob(
                pool, id, null, 1_000_000L, Map.of("c", 50_000L), Map.of(), 0.0, List.of(argument), 0, null);
    }
}
