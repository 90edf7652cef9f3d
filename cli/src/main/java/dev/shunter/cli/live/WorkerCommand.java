package dev.shunter.cli.live;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import dev.shunter.cli.BadUsage;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.Converters;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.TrailingWords;
import dev.shunter.cli.output.Terminal;
import dev.shunter.host.HostName;
import dev.shunter.kafka.Cluster;
import dev.shunter.scheduler.Limits;
import dev.shunter.worker.DefaultName;
import dev.shunter.worker.Worker;
import dev.shunter.worker.WorkerSettings;
import dev.shunter.worker.launch.RootChecks;
import dev.shunter.worker.logs.LogSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Joins a live pool and runs its jobs. On SIGTERM or Ctrl-C it finishes what is running first. A command worker runs each job's own command, and finds its cores, memory and GPUs itself.",
        footer = {
            "  shunter worker --config worker.properties --pool lab",
            "  sudo shunter worker --config worker.properties --pool lab --as-submitter",
            "  shunter worker --pool lab --class a100 --slots 64 --memory 500G --gpus 8",
            "  shunter worker --pool build --class cpu --slots 4 -- ./run-job.sh"
        })
public final class WorkerCommand implements Callable<Integer>, TrailingWords.Taker {
    static final String FOR_EVERYONE =
            "Run every user's jobs under your account, where each can read the others' variables and output, and act as you. Default: only yours and the administrators'.";

    @Mixin
    PoolOption pool;

    @Option(
            names = "--class",
            paramLabel = "NAME",
            description = "The class of this computer. Default: the host's name.")
    @Nullable
    String machineClass;

    @Option(
            names = "--slots",
            paramLabel = "N",
            description =
                    "How many slots it has, which are usually its cores. A job takes one, or as many as its --slots. Default: one for each core, or 1 for a program worker.")
    @Nullable
    Integer slots;

    @Mixin
    HardwareOptions hardware;

    @Option(
            names = "--slot-variable",
            paramLabel = "NAME",
            description =
                    "Put the numbers of a job's slots, from 0, in this variable. If it already holds a list, those entries are used.  Where slots are GPUs, give CUDA_VISIBLE_DEVICES.")
    @Nullable
    String slotVariable;

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description =
                    "Its slots are NAME-1, NAME-2 and so on. It replaces a worker of the same name. Default: the host's name, with a random suffix if a live worker has that.")
    @Nullable
    String name;

    @Option(
            names = "--log-dir",
            paramLabel = "DIR",
            description = "Where to write each run's output, as POOL/JOB.ATTEMPT.log. Default: shunter-logs.")
    Path logDirectory = Path.of("shunter-logs");

    @Option(
            names = "--log-limit",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description =
                    "Keep only the start and the end of a run's output, up to this size, such as 10M. Default: all of it.")
    @Nullable
    Long logLimit;

    @Option(
            names = "--keep-logs",
            paramLabel = "DURATION",
            description = "Delete the pool's logs once they are this old. Default: never.")
    @Nullable
    Duration keepLogs;

    @Option(
            names = "--log-space",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "Delete the pool's oldest logs once all take more than this. Default: no limit.")
    @Nullable
    Long logSpace;

    @Option(
            names = "--publish-limit",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description =
                    "The most of a run's output that is copied to the broker: its start and its end. 0 turns that off. Default: 4M.")
    long publishLimit = LogSettings.USUAL_PUBLISHED;

    @Mixin
    LeftoverOptions leftovers;

    @Option(
            names = "--start-timeout",
            paramLabel = "DURATION",
            description = "How long to wait for the broker and the router when starting. Default: 5m.")
    Duration startTimeout = Duration.ofMinutes(5);

    @Option(
            names = "--as-submitter",
            description = "Run each job as the user who sent it through the API. It needs root.")
    boolean asSubmitter;

    @Option(names = "--run-for-everyone", description = FOR_EVERYONE)
    boolean forEveryone;

    @Parameters(
            paramLabel = "PROGRAM [ARG...]",
            hideParamSyntax = true,
            description =
                    "Be a program worker: run only this program, with each job's arguments appended. Default: be a command worker.")
    List<String> command = new ArrayList<>();

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() throws InterruptedException {
        WorkerSettings settings = new WorkerSettings(
                poolName(),
                Limits.checkName("the class's name", requireNonNullElseGet(machineClass, HostName::get)),
                Limits.checkName("the worker's name", requireNonNullElseGet(name, HostName::get)),
                requireNonNullElse(slots, command.isEmpty() ? WorkerSettings.cores() : 1),
                command,
                new LogSettings(logDirectory, logLimit, keepLogs, logSpace, publishLimit),
                slotVariable,
                leftovers.keep(),
                startTimeout,
                runs(),
                hardware.hardware(command.isEmpty(), slotVariable));
        awaitOwnServer();
        try (Cluster cluster = kafka.connect(Map.of())) {
            if (asSubmitter) {
                RootChecks.require(cluster, kafka.file(), logDirectory);
            }
            try (DefaultName defaultName = name == null ? new DefaultName(settings) : null) {
                Worker worker = new Worker(cluster, settings, defaultName);
                Interrupts.onSignal(worker::stop);
                worker.run();
            }
        }
        return 0;
    }

    /** A worker's file gives no right to the API, so it asks the status topic. */
    private String poolName() {
        if (pool.nameOrNull() != null || kafka.lacksServer()) {
            return pool.name();
        }
        try (Cluster cluster = kafka.connect(Map.of())) {
            return pool.nameAmong(Worker.openPools(cluster));
        }
    }

    private WorkerSettings.Runs runs() {
        if (asSubmitter && forEveryone) {
            throw new BadUsage(
                    "--as-submitter runs everyone's jobs already, each under its own account; leave out --run-for-everyone");
        } else if (asSubmitter) {
            return WorkerSettings.Runs.AS_SUBMITTER;
        }
        return forEveryone ? WorkerSettings.Runs.FOR_EVERYONE : WorkerSettings.Runs.FOR_TRUSTED;
    }

    /** A worker that names no cluster may be started before its user's server. */
    private void awaitOwnServer() throws InterruptedException {
        long deadline = System.nanoTime() + startTimeout.toNanos();
        if (kafka.lacksServer()) {
            Terminal.note("waiting for up to " + startTimeout.toSeconds() + " s (--start-timeout): "
                    + ClusterOptions.NO_SERVER);
        }
        while (kafka.lacksServer() && System.nanoTime() - deadline < 0) {
            Thread.sleep(200);
        }
    }
}
