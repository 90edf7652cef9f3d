package dev.shunter.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.shunter.cli.startup.QuickSpawn;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** 2,000 jobs of {@code true} on two slots, by each tool in turn, and which process the CPU time goes to. It needs Linux. */
final class ShortJobs {
    static final String FILE = "jobs.jsonl";

    private static final int JOBS = 2000;
    private static final int ROUNDS = 5;
    private static final double TICK_MILLIS = 10;

    /** A running cluster, and the command that has it run the jobs of {@link #FILE}. */
    record Contender(ProcessBuilder command, Process serve, Process worker) {}

    /** In jobs a second, and in milliseconds of CPU for each job. */
    private record Round(double rate, double command, double serve, double worker, double jobs, double idle) {}

    private ShortJobs() {}

    static void race(Path directory, Map<String, Contender> clusters) throws IOException {
        Files.write(directory.resolve(FILE), Collections.nCopies(JOBS, "{\"time\": {\"c\": 0.01}}"));
        Map<String, ProcessBuilder> racers = new LinkedHashMap<>();
        racers.put("xargs -P2", new ProcessBuilder("sh", "-c", "seq " + JOBS + " | xargs -P2 -n1 true"));
        racers.put("parallel -j2", new ProcessBuilder("sh", "-c", "seq " + JOBS + " | parallel --will-cite -j2 true"));
        racers.put(
                "Java alone",
                new ProcessBuilder(
                        System.getProperty("java.home") + "/bin/java",
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        ShortJobs.class.getName()));
        clusters.forEach((name, cluster) -> racers.put(name, cluster.command));

        Map<String, List<Round>> rounds = new LinkedHashMap<>();
        for (int round = 0; round < ROUNDS; round++) {
            racers.forEach((name, command) ->
                    rounds.computeIfAbsent(name, unused -> new ArrayList<>()).add(run(command, clusters.get(name))));
        }
        double xargs = median(requireNonNull(rounds.get("xargs -P2")), Round::rate);
        rounds.forEach((name, all) -> Benchmarks.print(
                "%-12s %4.0f jobs/s, %.2f of xargs, and %.0f in the first round; ms for each job: command %.1f, serve %.1f, worker %.1f, its jobs %.1f, idle %.1f",
                name,
                median(all, Round::rate),
                median(all, Round::rate) / xargs,
                all.get(0).rate,
                median(all, Round::command),
                median(all, Round::serve),
                median(all, Round::worker),
                median(all, Round::jobs),
                median(all, Round::idle)));
    }

    private static Round run(ProcessBuilder command, @Nullable Contender cluster) {
        double[] before = cpuMillis(cluster);
        double seconds = Bench.time(command);
        double[] after = cpuMillis(cluster);
        double[] each = IntStream.range(0, after.length)
                .mapToDouble(i -> (after[i] - before[i]) / JOBS)
                .toArray();
        return new Round(JOBS / seconds, each[0], each[1], each[2], each[3], each[4]);
    }

    /** So far, in the order of a {@link Round}'s. */
    private static double[] cpuMillis(@Nullable Contender cluster) {
        return new double[] {
            ofChildren(ProcessHandle.current()),
            cluster == null ? 0 : Benchmarks.cpuTime(cluster.serve.toHandle()).toMillis(),
            cluster == null ? 0 : Benchmarks.cpuTime(cluster.worker.toHandle()).toMillis(),
            cluster == null ? 0 : ofChildren(cluster.worker.toHandle()),
            millis("/proc/stat", 4)
        };
    }

    /** Of those that have ended. */
    private static double ofChildren(ProcessHandle parent) {
        return millis("/proc/" + parent.pid() + "/stat", 15, 16);
    }

    private static double millis(String file, int... fields) {
        try {
            String[] words = Files.readString(Path.of(file)).split("\\s+", -1);
            return TICK_MILLIS
                    * IntStream.of(fields)
                            .mapToLong(field -> Long.parseLong(words[field]))
                            .sum();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static double median(List<Round> rounds, ToDoubleFunction<Round> figure) {
        return Benchmarks.median(rounds.stream().map(figure::applyAsDouble).toList());
    }

    /** Starts the processes as a worker does, and does nothing else. No way of handing out jobs could beat it. */
    public static void main(String[] args) {
        QuickSpawn.choose();
        AtomicInteger left = new AtomicInteger(JOBS);
        Runnable slot = () -> {
            try {
                while (left.getAndDecrement() > 0) {
                    new ProcessBuilder("setsid", "/bin/true")
                            .inheritIO()
                            .start()
                            .waitFor();
                }
            } catch (IOException | InterruptedException e) {
                System.err.println(e);
                Runtime.getRuntime().halt(1);
            }
        };
        Stream.of(slot, slot).map(Thread::new).forEach(Thread::start);
    }
}
