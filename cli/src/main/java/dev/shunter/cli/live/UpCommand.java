package dev.shunter.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import dev.shunter.api.ShunterException;
import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.cli.Converters;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.HistoryOption;
import dev.shunter.cli.UpFiles;
import dev.shunter.cli.output.Terminal;
import dev.shunter.host.PrivateFiles;
import dev.shunter.host.UserDirectories;
import dev.shunter.streams.RouterSettings;
import dev.shunter.text.Figures;
import dev.shunter.text.FileFaults;
import dev.shunter.worker.WorkerSettings;
import dev.shunter.worker.hardware.Hardware;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        description =
                "Starts a router and a worker for this computer in the background, in the pool main. Only you can use them.",
        footer = {
            "  shunter up",
            "  shunter up --slots 2",
            "  shunter up --reset",
            "  shunter up --listen head.example.org"
        })
public final class UpCommand implements Callable<Integer> {
    private static final int LOG_LINES_SHOWN = 10;

    /** In a session of its own, it outlives the terminal. */
    private static final String DETACH =
            "if command -v setsid >/dev/null; then exec setsid \"$@\"; else exec nohup \"$@\"; fi";

    /**
     * A user's systemd can give it a control group for its jobs. That systemd stops with the user's last session, so the shell stays
     * behind to keep this session open after a logout.
     */
    private static final String IN_SCOPE = """
            scope='systemd-run --user --scope --quiet --collect --property=Delegate=yes --description=Shunter'
            [ -e /sys/fs/cgroup/cgroup.controllers ] && $scope true 2>/dev/null || exec "$@"
            $scope "$@"
            exit""";

    @Option(
            names = "--slots",
            paramLabel = "N",
            description = "How many jobs of one slot run at once. Default: one for each core.")
    @Nullable
    Integer slots;

    @Mixin
    HardwareOptions hardware;

    @Option(
            names = "--class",
            paramLabel = "NAME",
            description = "The class of this computer. Default: the host's name.")
    @Nullable
    String machineClass;

    @Option(
            names = "--slot-variable",
            paramLabel = "NAME",
            description =
                    "Put the numbers of a job's slots in this variable.  Where slots are GPUs, give CUDA_VISIBLE_DEVICES.")
    @Nullable
    String slotVariable;

    @Mixin
    LeftoverOptions leftovers;

    @Option(names = "--run-for-everyone", description = WorkerCommand.FOR_EVERYONE)
    boolean forEveryone;

    @Option(
            names = "--foreground",
            description = "Stay in the foreground, as for a service manager. SIGTERM then does what down does.")
    boolean foreground;

    @Option(
            names = "--http-port",
            paramLabel = "N",
            description = "The dashboard's port, on loopback. Default: any that is free.")
    int httpPort;

    @Option(
            names = "--keep-variables",
            paramLabel = "DURATION",
            description =
                    "How long an ended job's variables and script are kept, and so how long it can be rerun. Default: 7d.")
    Duration keepVariables = RouterSettings.DEFAULT_KEEP_VARIABLES;

    @Option(
            names = "--keep-logs",
            paramLabel = "DURATION",
            description = "Delete jobs' logs once they are this old. Default: 30d.")
    Duration keepLogs = Duration.ofDays(30);

    @Option(
            names = "--log-space",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "Delete the oldest logs once all take more than this. Default: 10G.")
    long logSpace = 10L << 30;

    @Option(
            names = "--retention",
            paramLabel = "DURATION",
            description = "How long events and output are kept. It can only be made longer. Default: 7d at first.")
    @Nullable
    Duration retention;

    @Mixin
    HistoryOption history;

    @Mixin
    NotifyOption notices;

    @Mixin
    UpMemory memory;

    @Mixin
    ListenOptions listen;

    @Mixin
    BrokerOptions broker;

    @Spec
    CommandSpec spec;

    @Override
    public Integer call() throws InterruptedException {
        boolean hasOptions =
                !spec.commandLine().getParseResult().matchedOptions().isEmpty();
        if (foreground) {
            prepare().run();
            return 0;
        }
        // Those that are typed at once take turns, and the later ones find it up.
        try (FileChannel turn = FileChannel.open(
                PrivateFiles.directory(UserDirectories.data()).resolve("up.lock"),
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE)) {
            turn.lock();
            UpRecord running = awaitRunning();
            if (running != null) {
                return describe(
                        running,
                        "it is up already"
                                + (hasOptions
                                        ? ", and keeps its options; to change them, run 'shunter down' first"
                                        : ""));
            }
            return start(prepare().hardware());
        } catch (IOException e) {
            throw new IllegalStateException(
                    "cannot keep its files in " + UserDirectories.data() + " and " + UserDirectories.state() + ": "
                            + FileFaults.inWords(e),
                    e);
        }
    }

    private UpProcess prepare() {
        List<String> reused = memory.recall(spec.commandLine());
        if (!reused.isEmpty()) {
            Terminal.note("reusing " + String.join(" ", reused).replaceAll("(--[a-z-]+)=", "$1 ")
                    + " from last time; 'shunter up --reset' forgets that");
        }
        return new UpProcess(this);
    }

    private static @Nullable UpRecord awaitRunning() throws InterruptedException {
        UpRecord running = UpRecord.ofRunning();
        for (; running != null && running.phase() == UpRecord.Phase.STARTING; running = UpRecord.ofRunning()) {
            Thread.sleep(100);
        }
        return running;
    }

    private int start(Hardware found) throws IOException, InterruptedException {
        String launcher = System.getProperty("shunter.launcher");
        if (launcher == null) {
            throw new IllegalStateException(
                    "only the script bin/shunter can start it in the background; give --foreground");
        }
        Path log = PrivateFiles.directory(UserDirectories.state()).resolve("up.log");
        if (Files.exists(log)) {
            Files.move(log, log.resolveSibling("up.log.1"), StandardCopyOption.REPLACE_EXISTING);
        }
        UpRecord.delete();
        List<String> words = new ArrayList<>(List.of(
                "/bin/sh",
                "-c",
                DETACH,
                "sh",
                "/bin/sh",
                "-c",
                IN_SCOPE,
                "sh",
                launcher,
                "up",
                "--foreground",
                "--reset"));
        words.addAll(memory.words());
        ProcessBuilder builder = new ProcessBuilder(words)
                .directory(
                        UserDirectories.home().toFile().isDirectory()
                                ? UserDirectories.home().toFile()
                                : new File("/"))
                .redirectInput(new File("/dev/null"))
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment()
                .put("SHUNTER_JAR", System.getProperty("java.class.path").split(File.pathSeparator, 2)[0]);
        Process child = builder.start();
        // The first request takes a while on both sides, so one is made as soon as the socket answers.
        boolean warm = false;
        while (!child.waitFor(20, TimeUnit.MILLISECONDS)) {
            warm = warm || (Files.exists(UpFiles.socket()) && answers());
            UpRecord started = UpRecord.read();
            if (started != null && started.phase() != UpRecord.Phase.STARTING) {
                return describe(
                        started,
                        "up, with " + Figures.count(requireNonNullElseGet(slots, WorkerSettings::cores), "slot")
                                + " in the pool " + UpFiles.POOL
                                + (found.isCounted() ? ", and " + found.describe() : ""));
            }
        }
        List<String> said = new String(Files.readAllBytes(log), UTF_8).lines().toList();
        said.subList(Math.max(0, said.size() - LOG_LINES_SHOWN), said.size())
                .forEach(line -> Terminal.note(line.replaceFirst("^shunter: ", "")));
        Terminal.note("it did not start; its log is " + log);
        return child.exitValue() == ExitStatus.BAD_INPUT ? ExitStatus.BAD_INPUT : ExitStatus.FAILED;
    }

    private static boolean answers() {
        try (HttpShunterClient api = HttpShunterClient.connect(UpFiles.socket())) {
            return api.signInAddress() != null;
        } catch (ShunterException e) {
            return false;
        }
    }

    private int describe(UpRecord running, String news) {
        if (running.phase() == UpRecord.Phase.STOPPING) {
            throw new IllegalStateException(
                    "it is going down, once its running jobs have finished; 'shunter down' waits for that, and 'shunter down --now' ends them");
        }
        Terminal.note(news);
        running.joining().lines().forEach(Terminal::note);
        Stream.of("SHUNTER_CONFIG", "SHUNTER_POOL")
                .filter(name -> !requireNonNullElse(System.getenv(name), "").matches("|" + UpFiles.POOL))
                .forEach(name -> Terminal.note("commands go elsewhere for as long as " + name + " is set"));
        if (running.phase() == UpRecord.Phase.NO_WORKER) {
            Terminal.error("its worker has left the pool; see "
                    + UserDirectories.state().resolve("up.log") + ", and run 'shunter down' and 'shunter up'");
            return ExitStatus.FAILED;
        }
        try (HttpShunterClient api = HttpShunterClient.connect(UpFiles.socket())) {
            Terminal.print("dashboard: " + api.signInAddress());
        }
        return 0;
    }
}
