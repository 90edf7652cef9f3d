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
import java.util.stream.Stream;

/** What a person waits for, as whole processes, beside the last release. */
final class Peers {
    private static final int ROUNDS = 21;

    /** A tree in which Shunter has been built. Its name is that of its data directory. */
    private record Build(String name, Path root) {}

    private static final Build BEFORE = new Build("old", Path.of(System.getProperty("shunter.release3")));
    private static final Build NOW = new Build("new", Path.of(System.getProperty("shunter.root")));

    private final Path directory;
    private final Closer processes;

    private Peers(Path directory, Closer processes) {
        this.directory = directory;
        this.processes = processes;
    }

    static void report() throws IOException {
        try (Closer resources = new Closer()) {
            Peers peers = new Peers(resources.add(new ScratchDirectory()).path(), resources);
            peers.compare("--version");
            peers.compare("replay " + NOW.root.resolve("examples/gpu-cluster.csv") + " --machines v100=4,p100=4,k80=4");
            peers.commands();
        }
    }

    /** From nothing until a job can run. */
    static void startUp() throws IOException, InterruptedException {
        List<Double> times = new ArrayList<>();
        for (int round = 0; round < 5; round++) {
            try (UpCluster cluster = new UpCluster()) {
                times.add(cluster.time("shunter up"));
            }
        }
        Benchmarks.print("up %.2f s", Benchmarks.median(times));
    }

    /** The API by curl, and its list of a million jobs. */
    static void api() throws IOException, InterruptedException {
        try (Closer resources = new Closer()) {
            Peers peers = new Peers(resources.add(new ScratchDirectory()).path(), resources);
            peers.serve(NOW, " --no-fsync");
            CurlLatency.report(peers.directory.resolve("new/access"), peers.socketOf(NOW));
            Bench.time(peers.shunter(NOW, "submit --pool few"));
            Bench.time(peers.shunter(NOW, "submit --pool many --array 1-1000000"));
            Benchmarks.print("jobs, a million, cold: %.1f s", Bench.time(peers.shunter(NOW, "jobs --pool many")));
            peers.compare("jobs, over one job", NOW, "jobs --pool few", NOW, "jobs --pool many");
        }
    }

    /** Starts a server with a user, and a worker. */
    private void serve(Build build, String more) throws IOException {
        start(
                build,
                "serve --http-port 0 --data-dir DATA --listen localhost --api-port " + freePort() + " --kafka-port "
                        + freePort() + more,
                "ready");
        start(build, "worker --pool p --class c --config DATA/access/worker.properties -- true", "Joined");
        Bench.time(shunter(build, "user add ada --data-dir DATA"));
    }

    private void commands() throws IOException {
        for (Build build : List.of(BEFORE, NOW)) {
            serve(build, "");
            Bench.time(shunter(build, "submit --pool p --array 1-200 --wait"));
            Bench.time(shunter(build, "submit --pool p --id held --class none --array 0-" + ROUNDS));
        }
        for (String way : List.of(
                "", " --config DATA/access/users/ada.properties", " --config DATA/access/submitter.properties")) {
            compare("jobs --pool p" + way);
            compare("submit --pool p" + way);
        }
        compare("status");
        compare("cancel --pool p held.{}");
    }

    private void compare(String line) {
        compare(line, BEFORE, line, NOW, line);
    }

    /** The two take turns, and the first round is for warming up. {} stands for its number. */
    private void compare(String name, Build before, String old, Build now, String line) {
        List<Double> then = new ArrayList<>();
        List<Double> present = new ArrayList<>();
        for (int round = 0; round <= ROUNDS; round++) {
            then.add(Bench.time(shunter(before, old.replace("{}", Integer.toString(round)))));
            present.add(Bench.time(shunter(now, line.replace("{}", Integer.toString(round)))));
        }
        double[] medians = Stream.of(then, present)
                .mapToDouble(all -> Benchmarks.median(all.subList(1, all.size())))
                .toArray();
        Benchmarks.print("%-20s %.2f s, against %.2f s: %.2f", name, medians[1], medians[0], medians[1] / medians[0]);
    }

    private void start(Build build, String line, String word) throws IOException {
        Path log = Files.createTempFile(directory, "log", null);
        Process process = shunter(build, line).redirectError(log.toFile()).start();
        processes.add(() -> process.destroyForcibly().waitFor());
        Bench.await(() -> Bench.read(log).contains(word));
    }

    private ProcessBuilder shunter(Build build, String line) {
        ProcessBuilder command =
                Bench.shunter(build.root, "", line.replace("DATA", build.name)).directory(directory.toFile());
        command.environment().put(LocalSocket.VARIABLE, socketOf(build).toString());
        return command;
    }

    private Path socketOf(Build build) {
        return directory.resolve(build.name + ".sock");
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}
