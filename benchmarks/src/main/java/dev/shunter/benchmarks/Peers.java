package dev.shunter.benchmarks;

import dev.shunter.cli.Closer;
import dev.shunter.cli.LocalSocket;
import dev.shunter.cli.ScratchDirectory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a person waits for, as whole processes, beside earlier releases. */
final class Peers {
    private static final int ROUNDS = 15;
    private static final String SOCKET = "api.sock";

    /** A tree in which Shunter has been built, and the port of its {@code serve}. */
    private record Build(String name, Path root, int port) {}

    private final Path directory;
    private final Closer processes;

    private Peers(Path directory, Closer processes) {
        this.directory = directory;
        this.processes = processes;
    }

    static void report() throws IOException, InterruptedException {
        Path root = Path.of(System.getProperty("shunter.root"));
        Path release1 = Path.of(System.getProperty("shunter.release1"));
        try (Closer resources = new Closer()) {
            Peers peers = new Peers(resources.add(new ScratchDirectory()).path(), resources);
            Build before = new Build("0.1.0", release1, freePort());
            Build now = new Build("this", root, freePort());
            peers.compare("--version", before, "--version", now, "--version");
            peers.compare("--help", before, "--help", now, "--help");
            String replay = "replay " + root.resolve("examples/gpu-cluster.csv") + " --machines v100=4,p100=4,k80=4";
            peers.compare("replay", before, replay, now, replay);
            peers.commands(before, now);
        }
    }

    /** Through the API, beside release 2's commands and the router by itself. */
    static void api() throws IOException, InterruptedException {
        try (Closer resources = new Closer()) {
            Peers peers = new Peers(resources.add(new ScratchDirectory()).path(), resources);
            peers.api(
                    new Build("0.2.0", Path.of(System.getProperty("shunter.release2")), freePort()),
                    new Build("this", Path.of(System.getProperty("shunter.root")), freePort()));
        }
    }

    /** From nothing until a job can run, beside release 2's router and worker. */
    static void startUp() throws IOException, InterruptedException {
        Build before = new Build("0.2.0", Path.of(System.getProperty("shunter.release2")), freePort());
        List<Double> then = new ArrayList<>();
        List<Double> present = new ArrayList<>();
        for (int round = 0; round < 5; round++) {
            try (UpCluster cluster = new UpCluster();
                    Closer resources = new Closer()) {
                Peers peers = new Peers(cluster.directory(), resources);
                long start = System.nanoTime();
                peers.start(before, "serve --http-port 0 --data-dir old --kafka-port " + before.port, "ready");
                peers.start(before, "worker --pool p --class c" + where(before) + " -- true", "Joined");
                then.add(Benchmarks.secondsSince(start));
            }
            try (UpCluster cluster = new UpCluster()) {
                present.add(cluster.time("shunter up"));
            }
        }
        Benchmarks.print(
                "up %.2f s, against %.2f s: %.2f",
                Benchmarks.median(present),
                Benchmarks.median(then),
                Benchmarks.median(present) / Benchmarks.median(then));
    }

    private void api(Build before, Build now) throws IOException, InterruptedException {
        start(before, "serve --http-port 0 --data-dir old --kafka-port " + before.port, "ready");
        start(before, "worker --pool p --class c" + where(before) + " -- true", "Joined");
        start(
                now,
                "serve --http-port 0 --data-dir new --listen localhost --no-fsync --api-port " + now.port
                        + " --kafka-port " + freePort(),
                "ready");
        start(now, "worker --pool p --class c --config new/access/worker.properties -- true", "Joined");
        Bench.time(shunter(now, "user add ada --data-dir new"));
        Bench.time(shunter(now, "submit --pool p --id held --class none --array 0-" + ROUNDS));
        CurlLatency.report(directory.resolve("new/access"), directory.resolve(SOCKET));
        String submit = "submit --pool p --time c=0.01";
        for (String line : List.of(
                submit,
                "jobs --pool p --limit 20",
                "jobs --pool p",
                "cancel --pool p held.{}",
                "status",
                submit + " --config new/access/users/ada.properties")) {
            compare(
                    line.split(" ", 2)[0]
                            + (line.contains("--config") ? ", by TLS" : line.contains("--limit") ? ", 20 rows" : ""),
                    before,
                    submit + where(before),
                    now,
                    line);
        }
        Bench.time(shunter(now, "submit --pool few"));
        Bench.time(shunter(now, "submit --pool many --array 1-1000000"));
        Benchmarks.print("jobs, a million, cold: %.1f s", Bench.time(shunter(now, "jobs --pool many")));
        compare("jobs, over one job", now, "jobs --pool few", now, "jobs --pool many");
    }

    private void commands(Build before, Build now) throws IOException, InterruptedException {

        for (Build build : List.of(before, now)) {
            start(build, "serve --http-port 0 --kafka-port " + build.port + " --data-dir data-" + build.name, "ready");
            Process worker = start(build, "worker --pool p --class c --slots 2" + where(build) + " -- true", "Joined");
            Thread.sleep(10_000);
            Benchmarks.print("%-6s an idle worker: %s", build.name, residentMemory(worker));
        }
        String submit = "submit --pool p --time c=0.01";
        compare("submit", before, submit + where(before), now, submit + where(now));
        compare("status, over submit", before, submit + where(before), now, "status" + where(now));
        compare("jobs, over submit", before, submit + where(before), now, "jobs" + where(now));
        Bench.time(shunter(now, "submit --pool none --id held --array 0-" + ROUNDS + where(now)));
        compare("cancel, over submit", before, submit + where(before), now, "cancel --pool none held.{}" + where(now));
    }

    /** The two take turns, and the first round is for warming up. {} stands for its number. */
    private void compare(String name, Build before, String old, Build now, String line) {
        List<Double> then = new ArrayList<>();
        List<Double> present = new ArrayList<>();
        for (int round = 0; round <= ROUNDS; round++) {
            then.add(Bench.time(shunter(before, old)));
            present.add(Bench.time(shunter(now, line.replace("{}", Integer.toString(round)))));
        }
        double[] medians = Stream.of(then, present)
                .mapToDouble(all -> Benchmarks.median(all.subList(1, all.size())))
                .toArray();
        Benchmarks.print("%-20s %.2f s, against %.2f s: %.2f", name, medians[1], medians[0], medians[1] / medians[0]);
    }

    private Process start(Build build, String line, String word) throws IOException {
        Path log = Files.createTempFile(directory, "log", null);
        Process process = shunter(build, line).redirectError(log.toFile()).start();
        processes.add(() -> process.destroyForcibly().waitFor());
        Bench.await(() -> Bench.read(log).contains(word));
        return process;
    }

    private ProcessBuilder shunter(Build build, String line) {
        ProcessBuilder command = Bench.shunter(build.root, "", line).directory(directory.toFile());
        command.environment()
                .put(LocalSocket.VARIABLE, directory.resolve(SOCKET).toString());
        return command;
    }

    private static String where(Build build) {
        return " --bootstrap-server 127.0.0.1:" + build.port;
    }

    private static String residentMemory(Process process) {
        return Bench.read(Path.of("/proc/" + process.pid() + "/status"))
                .lines()
                .filter(line -> line.startsWith("VmRSS"))
                .collect(Collectors.joining());
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}
