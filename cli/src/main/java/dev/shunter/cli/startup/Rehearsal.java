package dev.shunter.cli.startup;

import static java.util.Objects.requireNonNull;

import dev.shunter.broker.Access;
import dev.shunter.broker.Role;
import dev.shunter.cli.LocalSocket;
import dev.shunter.cli.Logging;
import dev.shunter.cli.Shunter;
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
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;

/**
 * Runs the commands once, so that Java can list their classes. It takes two processes, one for each archive. Their cluster is on
 * loopback, behind passwords, for a few seconds.
 */
final class Rehearsal {
    private static final String USER = "rehearsal";

    private final Path home;
    private final Access access;

    private Rehearsal(Path home) {
        this.home = home;
        this.access = new Access(home);
    }

    /** Takes an archive's name, and an empty directory that the two share. */
    public static void main(String[] args) {
        // What has been loaded up to a failure is of use too, and no thread may keep the process alive.
        try {
            Logging.configure(true);
            Rehearsal rehearsal = new Rehearsal(Path.of(args[1]));
            if (args[0].equals(ClassArchive.CLIENT)) {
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
        play("a", "--config", access.fileOf(Role.SUBMITTER).toString());
        play("c", "--config", access.users().fileOf(USER).toString());
        play("d");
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
        LocalSocket.isLive(Path.of(LocalSocket.NAME));
        LocalSocket.isInOwnDirectory(home.resolve(LocalSocket.NAME));
    }

    private static void play(String id, String... way) {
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
