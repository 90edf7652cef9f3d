package dev.shunter.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.api.jobs.JobSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Slurm's commands beside Shunter's own, and what polling a long queue costs other jobs. */
final class SlurmCommands {
    private static final int ROUNDS = 30;
    private static final int POLLERS = 20;
    private static final String POLL = "squeue -h -t all -o '%i %t' --me";

    private final UpCluster cluster;
    private final Path directory;

    private SlurmCommands(UpCluster cluster) {
        this.cluster = cluster;
        this.directory = cluster.directory();
    }

    static void report() throws IOException, InterruptedException {
        try (UpCluster cluster = new UpCluster()) {
            SlurmCommands bench = new SlurmCommands(cluster);
            bench.time("shunter slurm install bin && shunter up --slots 4");
            try (ShunterClient client = HttpShunterClient.connect(bench.directory.resolve("shunter/api.sock"))) {
                bench.compare("sbatch", "sbatch --hold --wrap true", "shunter submit --hold -c true");
                bench.compare("squeue", "squeue", "shunter jobs --limit " + 2 * ROUNDS);
                Benchmarks.print(
                        "sbatch of 100,000: %.1f s",
                        bench.time("sbatch --array 1-100000%1 -o /dev/null --wrap 'sleep 3000'"));
                Benchmarks.print("squeue of them, cold: %.1f s, and then %.2f s", bench.time(POLL), bench.time(POLL));
                latency(client);
                bench.whilePolling(client, "every 10 s", POLL + "; sleep 10");
                // The same request, for the server's part alone.
                bench.whilePolling(
                        client,
                        "each second, by curl",
                        "curl -sf --unix-socket shunter/api.sock 'http://localhost/v1/jobs?numbered=true&brief=true&since=300'; sleep 1");
                bench.whilePolling(client, "nonstop", POLL);
            }
        }
    }

    /** In turns, and the first half is for warming up. */
    private void compare(String name, String line, String own) {
        List<Double> slurm = new ArrayList<>();
        List<Double> shunter = new ArrayList<>();
        for (int round = 0; round < 2 * ROUNDS; round++) {
            slurm.add(time(line));
            shunter.add(time(own));
        }
        double one = Benchmarks.median(slurm.subList(ROUNDS, 2 * ROUNDS));
        double other = Benchmarks.median(shunter.subList(ROUNDS, 2 * ROUNDS));
        Benchmarks.print("%s: %.3f s, against %.3f s: %.2f", name, one, other, one / other);
    }

    private void whilePolling(ShunterClient client, String name, String line) throws IOException, InterruptedException {
        double before = latency(client);
        List<Process> pollers = new ArrayList<>();
        for (int i = 0; i < POLLERS; i++) {
            pollers.add(cluster.shell("sleep " + i * 0.5 + "; until [ -e stop ]; do " + line + "; echo >>polls; done")
                    .start());
        }
        Thread.sleep(10_000);
        double during = latency(client);
        Files.createFile(directory.resolve("stop"));
        for (Process poller : pollers) {
            poller.waitFor();
        }
        Benchmarks.print(
                "%d polling %s, %d polls in all: %.1f ms, against %.1f ms: %.2f",
                POLLERS, name, Files.size(directory.resolve("polls")), during, before, during / before);
        time("rm stop polls");
    }

    /** The median milliseconds from a job's sending until its program has started. */
    private static double latency(ShunterClient client) throws InterruptedException {
        List<Double> all = new ArrayList<>();
        for (int job = 0; job < 100; job++) {
            Instant sent = Instant.now();
            String started = requireNonNull(client.submit(
                                    Submission.of(JobSpec.of("main", "date", "+%s%N"))
                                            .andWait(),
                                    SubmitListener.NONE)
                            .waited())
                    .jobs()
                    .get(0)
                    .output();
            all.add(Duration.between(sent, Instant.EPOCH.plusNanos(Long.parseLong(started.strip())))
                            .toNanos()
                    / 1e6);
            Thread.sleep(100);
        }
        return Benchmarks.median(all);
    }

    private double time(String line) {
        return cluster.time(line);
    }
}
