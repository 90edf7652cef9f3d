package dev.shunter.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.api.Listener;
import dev.shunter.api.Selection;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.client.kafka.KafkaShunterClient;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.KafkaSettings;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;

/** The commands and the dashboard's table with an array of a million waiting jobs, each as a whole process in a small heap. */
final class Lists {
    private static final String SMALL_HEAP = "-Xmx128m";

    private Lists() {}

    static void report() throws IOException, InterruptedException {
        try (Bench bench = new Bench()) {
            Cluster cluster = bench.newCluster();
            bench.serve(cluster, "-Xmx1500m", "");
            String pool = " --pool p" + Bench.flags(cluster);
            Bench.time(SMALL_HEAP, "submit --id one" + pool);
            double few = Bench.time(SMALL_HEAP, "jobs" + pool);
            Benchmarks.print("jobs, with one waiting: %.1f s", few);
            for (String command : List.of(
                    "submit --id sweep --array 1-1000000",
                    "jobs",
                    "jobs --state failed",
                    "jobs --json",
                    "logs sweep.17")) {
                double seconds = Bench.time(SMALL_HEAP, command + pool);
                Benchmarks.print("%-36s %5.1f s: %.1f times that", command, seconds, seconds / few);
            }
            table(bench, cluster);
            long start = System.nanoTime();
            Bench.time(SMALL_HEAP, "cancel sweep" + pool);
            bench.start(SMALL_HEAP, "wait sweep" + pool).waitFor();
            Benchmarks.print("cancel, until wait has seen all end: %.1f s", Benchmarks.secondsSince(start));
        }
    }

    /** How long another job takes from its submit to its end, beside a million that may run only two at a time. */
    static void throttled() throws IOException, InterruptedException {
        try (Bench bench = new Bench()) {
            Cluster cluster = bench.newCluster();
            bench.serve(cluster, "-Xmx1500m", "");
            String pool = " --pool p" + Bench.flags(cluster);
            Process worker = bench.start(SMALL_HEAP, "worker --class cpu --slots 4" + pool, "--", "sleep");
            try (ShunterClient client = KafkaShunterClient.connect(
                    Map.of("bootstrap.servers", cluster.bootstrapServers(), KafkaSettings.PREFIX, cluster.prefix()))) {
                DoubleSupplier other = () -> {
                    long start = System.nanoTime();
                    client.submit(Submission.of(JobSpec.of("p", "0")).andWait(), SubmitListener.NONE);
                    return Benchmarks.secondsSince(start);
                };
                DoubleSupplier typical = () -> Benchmarks.median(
                        DoubleStream.generate(other).limit(100).boxed().toList());
                Benchmarks.print("another job, on a cold router: %.3f s", typical.getAsDouble());
                Process submit = bench.start(SMALL_HEAP, "submit --id sweep --array 1-1000000%2" + pool, "--", "1");
                List<Double> during = DoubleStream.generate(other)
                        .takeWhile(unused -> submit.isAlive())
                        .boxed()
                        .toList();
                Benchmarks.print(
                        "while the array is being submitted: %.3f s, at most %.3f s",
                        Benchmarks.median(during), Collections.max(during));
                double beside = typical.getAsDouble();
                Benchmarks.print(
                        "update --throttle: %.1f s", Bench.time(SMALL_HEAP, "update --throttle 3 sweep" + pool));
                client.cancel("p", Selection.of("sweep"), Listener.NONE);
                client.await("p", List.of("sweep"), null, Listener.NONE);
                double alone = typical.getAsDouble();
                Benchmarks.print("while it runs: %.3f s, against %.3f s once it has been cancelled", beside, alone);
            }
            worker.destroy();
            worker.waitFor();
        }
    }

    private static void table(Bench bench, Cluster cluster) throws IOException, InterruptedException {
        Process monitor = bench.start("-Xmx256m", "monitor --no-auth --http-port 0" + Bench.flags(cluster));
        String address = requireNonNull(monitor.errorReader(UTF_8).readLine()).replaceFirst(".* ", "");
        HttpClient client = HttpClient.newHttpClient();
        UnaryOperator<String> get = path -> client.sendAsync(
                        HttpRequest.newBuilder(URI.create(address + path)).build(),
                        HttpResponse.BodyHandlers.ofString())
                .join()
                .body();
        Bench.await(() -> get.apply("readyz").startsWith("ok"));
        long start = System.nanoTime();
        Bench.await(() -> get.apply("api/jobs?pool=p&limit=50").contains("\"loading\":false"));
        Benchmarks.print("the table's first whole page: %.1f s", Benchmarks.secondsSince(start));
        List<Double> pages = new ArrayList<>();
        for (int page = 1; page < 10; page++) {
            start = System.nanoTime();
            if (!get.apply("api/jobs?pool=p&limit=50&array=sweep&offset=" + page * 100_000)
                    .contains("\"sweep." + (page * 100_000 + 1) + "\"")) {
                throw new IllegalStateException("page " + page + " is wrong");
            }
            pages.add(Benchmarks.secondsSince(start));
        }
        Benchmarks.print(
                "a later page: %.2f s, with a live heap of %d MB",
                Benchmarks.median(pages), Footprint.liveHeapMegabytes(monitor));
        monitor.destroy();
        monitor.waitFor();
    }
}
