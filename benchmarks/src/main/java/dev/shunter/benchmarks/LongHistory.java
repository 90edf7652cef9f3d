package dev.shunter.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.Cluster;
import dev.shunter.scheduler.Policy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/** Questions to a pool with a million ended jobs and a million waiting, against the same questions when it had one job. */
final class LongHistory {
    private static final int JOBS = Integer.getInteger("shunter.jobs", 1_000_000);
    private static final int MACHINES = 256;
    private static final List<String> QUESTIONS =
            List.of("jobs", "status --job one", "logs one", "rerun one", "wait one", "status", "usage");

    private final Bench bench;
    private final Cluster cluster;
    private final Path data;
    private final Path file;
    private Process server;

    private LongHistory(Bench bench) throws IOException {
        this.bench = bench;
        this.cluster = bench.newCluster();
        this.data = bench.directory.resolve("data");
        this.file = data.resolve("history/" + cluster.prefix() + ".db");
        this.server = serve();
    }

    static void report() throws IOException, InterruptedException {
        try (Bench bench = new Bench()) {
            new LongHistory(bench).measure();
        }
    }

    private void measure() throws IOException, InterruptedException {
        try (InstantWorker instant = new InstantWorker(bench, cluster)) {
            instant.join("p", Policy.AUTO, MACHINES);
            bench.start(
                    "",
                    "worker --class cpu --slots 1 --pool p --log-dir " + bench.directory.resolve("logs")
                            + Bench.flags(cluster),
                    "--",
                    "echo");
            time("submit --id one --class cpu --wait");
            Map<String, Double> empty = ask(9);
            restart();
            Map<String, Double> emptyAfterRestart = ask(1);
            runJobs(instant);
            time("submit --id sweep --class c --array 1-" + JOBS);
            Benchmarks.print("with as many waiting, the history was %.1f s behind", time("status --job sweep"));
            compare("", empty, ask(9));
            restart();
            compare(", just after a restart", emptyAfterRestart, ask(1));
        }
        server.destroy();
        server.waitFor();
        Files.delete(file);
        server = serve();
        Benchmarks.print("rebuilt in %.1f s", time("usage"));
    }

    private void runJobs(InstantWorker instant) throws IOException {
        long start = System.nanoTime();
        AtomicInteger started = new AtomicInteger();
        for (int sent = 0;
                started.get() < JOBS;
                instant.work(run -> started.addAndGet(run.getWorker().equals("w") ? 1 : 0))) {
            while (sent < Math.min(JOBS, started.get() + 10 * MACHINES)) {
                instant.submit("p", Long.toHexString(sent++ * 0x9E3779B97F4A7C15L));
            }
        }
        double rate = JOBS / Benchmarks.secondsSince(start);
        double behind = time("status --job one");
        Benchmarks.print(
                "%,d jobs ran at %,.0f a second. The history was then %.1f s behind, and had %,d bytes for each",
                JOBS, rate, behind, Files.size(file) / JOBS);
    }

    private Process serve() throws IOException {
        return bench.serve(cluster, "-Xmx2g", "--data-dir " + data + " --socket " + data.resolve("api.sock"));
    }

    private void restart() throws IOException, InterruptedException {
        server.destroy();
        server.waitFor();
        server = serve();
    }

    private double time(String line) {
        ProcessBuilder command = Bench.shunter("", line);
        command.environment()
                .putAll(Map.of("SHUNTER_SOCKET", data.resolve("api.sock").toString(), "SHUNTER_POOL", "p"));
        return Bench.time(command);
    }

    /** The median seconds of each question. */
    private Map<String, Double> ask(int rounds) {
        Map<String, List<Double>> times = new LinkedHashMap<>();
        for (int round = 0; round < rounds; round++) {
            QUESTIONS.forEach(question ->
                    times.computeIfAbsent(question, unused -> new ArrayList<>()).add(time(question)));
        }
        return times.entrySet().stream()
                .collect(Collectors.toMap(Map.Entry::getKey, each -> Benchmarks.median(each.getValue())));
    }

    private static void compare(String when, Map<String, Double> empty, Map<String, Double> full) {
        for (String question : QUESTIONS) {
            double seconds = requireNonNull(full.get(question));
            String peer = question.equals("usage") ? "status" : question;
            Benchmarks.print(
                    "%-40s %5.2f s: %.2f times %s in an empty pool",
                    question + when, seconds, seconds / requireNonNull(empty.get(peer)), peer);
        }
    }
}
