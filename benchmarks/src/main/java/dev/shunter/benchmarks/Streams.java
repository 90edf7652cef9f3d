package dev.shunter.benchmarks;

import dev.shunter.api.JobStream;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Origin;
import dev.shunter.api.jobs.Scheduling;
import dev.shunter.api.stream.StreamKey;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** A gigabyte through {@code run cat} beside ssh, what that does to other jobs and to the disk, and how soon a key is echoed. */
final class Streams {
    private static final int ROUNDS = 3;
    private static final int SAMPLES = 300;
    private static final String CAT = "SHUNTER_JAVA_OPTS=-Xmx128m shunter run cat <bytes | cmp - bytes";

    private Streams() {}

    static void report() throws IOException, InterruptedException {
        try (UpCluster up = new UpCluster()) {
            up.time("head -c 1000000000 /dev/urandom >bytes; sync; SHUNTER_JAVA_OPTS=-Xmx128m shunter up --slots 4");
            for (int round = 0; round < ROUNDS; round++) {
                double ours = up.time(CAT);
                double ssh = up.time(System.getProperty("shunter.ssh", "ssh localhost") + " cat <bytes | cmp - bytes");
                Benchmarks.print("run cat: %.0f MB/s, and ssh: %.0f MB/s: %.2f", 1000 / ours, 1000 / ssh, ssh / ours);
            }
            try (ShunterClient client = HttpShunterClient.connect(up.directory().resolve("shunter/api.sock"))) {
                reportNeighbours(up, client);
                double router = median(() -> answerMillis(client));
                double echo = echoMillis(client);
                Benchmarks.print(
                        "a key's echo: %.1f ms, and the router's answer: %.1f ms: %.2f", echo, router, echo / router);
            }
        }
    }

    private static void reportNeighbours(UpCluster up, ShunterClient client) throws IOException, InterruptedException {
        median(() -> startMillis(up, client));
        double idle = median(() -> startMillis(up, client));
        List<Double> beside = new ArrayList<>();
        long disk = 0;
        Process flood = up.shell(CAT + " && " + CAT).start();
        while (flood.isAlive()) {
            beside.add(startMillis(up, client));
            try (Stream<Path> files = Files.walk(up.directory().resolve("shunter/kafka"))) {
                disk = Math.max(
                        disk,
                        files.filter(file -> file.toString().contains(".log"))
                                .mapToLong(file -> file.toFile().length())
                                .sum());
            } catch (UncheckedIOException e) {
                // A segment was deleted during the walk.
            }
            Thread.sleep(50);
        }
        double busy = beside.stream().sorted().toList().get(beside.size() / 2);
        Benchmarks.print(
                "another job's start: %.1f ms, and %.1f ms beside it: %.2f. The broker held at most %d MB",
                idle, busy, busy / idle, disk / 1_000_000);
    }

    private static double median(DoubleSupplier sample) {
        return DoubleStream.generate(sample).limit(SAMPLES).sorted().toArray()[SAMPLES / 2];
    }

    /** From its submit to the time that its program prints. */
    private static double startMillis(UpCluster up, ShunterClient client) {
        Submission job = Submission.of(JobSpec.of("main", "date", "+%s%N"));
        long sentAt = ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now());
        client.submit(job.andWait(), SubmitListener.NONE);
        String printed = Bench.read(
                up.directory().resolve("state/shunter/logs/main/" + job.ids().get(0) + ".1.log"));
        return (Long.parseLong(printed.strip()) - sentAt) / 1e6;
    }

    private static double answerMillis(ShunterClient client) {
        JobSpec held = JobSpec.of("main", "true").toBuilder()
                .scheduling(Scheduling.builder().hold(true).build())
                .build();
        long start = System.nanoTime();
        client.submit(Submission.of(held), SubmitListener.NONE);
        return 1000 * Benchmarks.secondsSince(start);
    }

    private static double echoMillis(ShunterClient client) throws IOException {
        Pipe keys = Pipe.open();
        Semaphore echoes = new Semaphore(0);
        try (JobStream stream = new JobStream(client, StreamKey.Input.TERMINAL)) {
            Submission job = Submission.of(JobSpec.of("main", "cat"))
                    .from(stream.addTo(new Origin(null, System.getenv(), null, true)));
            client.submit(job, SubmitListener.NONE);
            new Thread(new FutureTask<>(() -> stream.follow(
                            "main",
                            job.ids().get(0),
                            Channels.newInputStream(keys.source()),
                            bytes -> echoes.release(bytes.length))))
                    .start();
            return median(() -> {
                long start = System.nanoTime();
                try {
                    keys.sink().write(ByteBuffer.wrap(new byte[] {'k'}));
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
                echoes.acquireUninterruptibly();
                return 1000 * Benchmarks.secondsSince(start);
            });
        }
    }
}
