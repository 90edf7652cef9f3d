package dev.shunter.cli.startup;

import static java.util.Objects.requireNonNull;

import dev.shunter.broker.Access;
import dev.shunter.broker.Role;
import dev.shunter.cli.LocalSocket;
import dev.shunter.cli.Logging;
import dev.shunter.cli.Shunter;
import dev.shunter.cli.UpFiles;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.ClusterProbe;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.schemas.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.apache.commons.io.file.PathUtils;
import org.slf4j.LoggerFactory;

/**
 * The build's training run. It runs the commands once, so that Java can list their classes for a {@link ClassArchive}.
 * That takes two processes, one for each list. Their cluster is on loopback, behind passwords, for a few seconds.
 */
final class Rehearsal {
    private static final String USER = "rehearsal";

    private final Path home;
    private final Access access;

    private Rehearsal(Path home) {
        this.home = home;
        this.access = new Access(home);
    }

    /** Takes the directory for the lists. Each of the two processes is then given its side and a directory that they share. */
    public static void main(String[] args) throws IOException, InterruptedException {
        if (args.length == 2) {
            play(args[0], Path.of(args[1]));
        }
        Path lists = Path.of(args[0]).toAbsolutePath();
        Path home = Files.createTempDirectory(lists, "rehearsal-");
        Process server = start("server", lists, home);
        Process client = start("client", lists, home);
        try {
            client.waitFor(10, TimeUnit.MINUTES);
            server.getOutputStream().close();
            server.waitFor(1, TimeUnit.MINUTES);
        } finally {
            client.destroyForcibly();
            server.destroyForcibly().waitFor();
            // Not with FileUtils, which opens each file and so would wait for ever at a worker's named pipe.
            PathUtils.deleteDirectory(home);
        }
    }

    private static Process start(String side, Path lists, Path home) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "-XX:+UseSerialGC",
                "-Xmx512m",
                "-XX:DumpLoadedClassList=" + lists.resolve(side + ".classlist"),
                "-Djava.io.tmpdir=" + home,
                "-cp",
                System.getProperty("java.class.path"),
                Rehearsal.class.getName(),
                side,
                home.toString());
        // With none of the user's settings, it can reach no cluster of theirs.
        builder.environment().keySet().removeIf(name -> !name.matches("PATH|LANG|LC_.*"));
        // The socket's path is relative, since the whole may be too long for one.
        builder.environment().put(LocalSocket.VARIABLE, LocalSocket.NAME);
        return builder.directory(home.toFile())
                .redirectErrorStream(true)
                .redirectOutput(lists.resolve(side + "-rehearsal.log").toFile())
                .start();
    }

    private static void play(String side, Path home) {
        // What has been loaded up to a failure is of use too, and no thread may keep the process alive.
        try {
            Logging.configure(true);
            Rehearsal rehearsal = new Rehearsal(home);
            if (side.equals("client")) {
                rehearsal.playClients();
            } else {
                rehearsal.playServer();
            }
        } catch (IOException | RuntimeException e) {
            LoggerFactory.getLogger(Rehearsal.class).warn("The rehearsal was cut short", e);
        } finally {
            Runtime.getRuntime().halt(0);
        }
    }

    private void playServer() throws IOException {
        String trace = home.resolve("trace.csv").toString();
        inBackground(
                "serve",
                "--listen",
                "127.0.0.1",
                "--kafka-port",
                "0",
                "--http-port",
                "0",
                "--api-port",
                "0",
                "--partitions",
                "1",
                "--data-dir",
                home.toString());
        Shunter.run("generate", "--jobs", "20", "--machines", "a=1,b=1", "--out", trace);
        if (awaitRouter()) {
            Shunter.run(
                    "replay",
                    trace,
                    "--machines",
                    "a=1,b=1",
                    "--config",
                    access.fileOf(Role.SUBMITTER).toString());
            // Its maker closes this once the clients are through.
            System.in.readAllBytes();
        }
    }

    private void playClients() {
        WarmUp.start(null);
        Shunter.run("submit", "--help");
        Shunter.run("submit", "word", "--size=1", "--nothing");
        if (!awaitRouter()) {
            return;
        }
        inBackground(
                "worker",
                "--pool",
                "p",
                "--class",
                "a",
                "--log-dir",
                home.toString(),
                "--config",
                access.fileOf(Role.WORKER).toString(),
                "--",
                "echo");
        Shunter.run("user", "add", USER, "--data-dir", home.toString());
        // Through Kafka, the API's port and its socket.
        playCommands("a", "--config", access.fileOf(Role.SUBMITTER).toString());
        playCommands("c", "--config", access.users().fileOf(USER).toString());
        playCommands("d");
        for (String line : List.of(
                "sbatch -H -J a(1) -t 5 --mem 1G --signal B:USR2@30 --wrap true",
                "sbatch -a 1-2 -d afterok:1 --wrap true",
                "squeue",
                "sacct -j 1 -o all",
                "sinfo",
                "scontrol show job",
                "scancel 1")) {
            Shunter.start(("slurm " + line).split(" "));
        }
        // One class that the archive lacks makes a command open every jar, so these are for the way to up's socket.
        UpFiles.socket();
        LocalSocket.isLive(Path.of(LocalSocket.NAME));
        LocalSocket.isInOwnDirectory(home.resolve(LocalSocket.NAME));
    }

    private static void playCommands(String id, String... way) {
        for (String line : List.of(
                "submit --id ID --wait",
                "run --id ID3 word",
                "submit --id ID2 --class b --array 1-2",
                "status",
                "jobs",
                "jobs --json",
                "logs ID",
                "wait ID",
                "cancel ID2",
                "status --job ID",
                "usage",
                "estimates")) {
            List<String> words = new ArrayList<>(List.of(line.replace("ID", id).split(" ")));
            words.addAll(1, List.of(way));
            words.addAll(1, List.of("--pool", "p"));
            Shunter.start(words.toArray(String[]::new));
        }
    }

    /** On a busy computer that may take many times as long as usual. */
    private boolean awaitRouter() {
        Path file = access.fileOf(Role.MONITOR);
        if (!await(() -> Files.exists(file))) {
            return false;
        }
        KafkaSettings settings = KafkaSettings.load(file, Map.of());
        try (Cluster cluster =
                new Cluster(requireNonNull(settings.all().get("bootstrap.servers")), Topic.DEFAULT_PREFIX, settings)) {
            return await(() -> {
                try {
                    return cluster.probe().hasRouter().orElse(true);
                } catch (ClusterException e) {
                    return false;
                }
            });
        }
    }

    private static boolean await(BooleanSupplier condition) {
        return IntStream.range(0, 20).anyMatch(round -> ClusterProbe.poll(condition));
    }

    private static void inBackground(String... arguments) {
        new Thread(() -> Shunter.run(arguments)).start();
    }
}
