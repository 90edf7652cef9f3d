package dev.shunter.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.Cluster;
import dev.shunter.scheduler.Policy;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Questions to a pool with a million ended jobs and a million waiting, against the same questions when it had one job. */
final class LongHistory {
    private static final int JOBS = Integer.getInteger("shunter.jobs", 1_000_000);
    private static final int MACHINES = 256;
    private static final List<String> QUESTIONS =
            List.of("jobs", "status --job one", "logs one", "rerun one", "wait one", "status", "usage");

    /** What the dashboard's views ask for first. */
    private static final List<String> VIEWS = List.of(
            "pools",
            "jobs?pool=p&limit=50&brief=true",
            "job?pool=p&id=one",
            "computers?pool=p",
            "usage?pool=p",
            "pool?name=p&brief=true",
            "events?pool=p");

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
            runJobs(instant, 100);
            // Otherwise only the large pool would be measured with compiled code.
            ask(VIEWS, 500, this::fetch);
            Map<String, Double> fewViews = ask(VIEWS, 41, this::fetch);
            runJobs(instant, JOBS);
            compareViews("ended", fewViews);
            time("submit --id sweep --class c --array 1-" + JOBS);
            Benchmarks.print("with as many waiting, the history was %.1f s behind", time("status --job sweep"));
            compareViews("and as many waiting", fewViews);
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

    private void runJobs(InstantWorker instant, int jobs) throws IOException {
        long start = System.nanoTime();
        AtomicInteger started = new AtomicInteger();
        for (int sent = 0;
                started.get() < jobs;
                instant.work(run -> started.addAndGet(run.getWorker().equals("w") ? 1 : 0))) {
            while (sent < Math.min(jobs, started.get() + 10 * MACHINES)) {
                instant.submit("p", Long.toHexString((jobs + sent++) * 0x9E3779B97F4A7C15L));
            }
        }
        double rate = jobs / Benchmarks.secondsSince(start);
        double behind = time("status --job one");
        Benchmarks.print(
                "%,d jobs ran at %,.0f a second. The history was then %.1f s behind, and had %,d bytes for each",
                jobs, rate, behind, Files.size(file) / jobs);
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

    /** By curl's own clock, which leaves out its start. */
    private double fetch(String view) {
        try {
            Process curl = new ProcessBuilder(
                            "curl",
                            "-sf",
                            "-o",
                            "/dev/null",
                            "-w",
                            "%{time_total}",
                            "--unix-socket",
                            data.resolve("api.sock").toString(),
                            "http://localhost/api/" + view)
                    .start();
            if (curl.onExit().join().exitValue() != 0) {
                throw new IllegalStateException("no answer for " + view);
            }
            return Double.parseDouble(curl.inputReader(UTF_8).readLine());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void compareViews(String when, Map<String, Double> few) {
        ask(VIEWS, 41, this::fetch)
                .forEach((view, seconds) -> Benchmarks.print(
                        "%-36s %6.1f ms with %,d %s: %.2f times as long as with 100",
                        view, 1000 * seconds, JOBS, when, seconds / requireNonNull(few.get(view))));
    }

    private Map<String, Double> ask(int rounds) {
        return ask(QUESTIONS, rounds, this::time);
    }

    /** The median seconds of each question. */
    private static Map<String, Double> ask(List<String> questions, int rounds, ToDoubleFunction<String> timer) {
        Map<String, List<Double>> times = new LinkedHashMap<>();
        for (int round = 0; round < rounds; round++) {
            questions.forEach(question ->
                    times.computeIfAbsent(question, unused -> new ArrayList<>()).add(timer.applyAsDouble(question)));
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
