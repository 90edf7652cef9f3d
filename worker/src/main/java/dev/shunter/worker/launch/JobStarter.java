package dev.shunter.worker.launch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.RunFacts;
import dev.shunter.api.stream.StreamKey;
import dev.shunter.host.HostName;
import dev.shunter.kafka.Cluster;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.launch.ProcessLimit;
import dev.shunter.schemas.Environment;
import dev.shunter.text.NativeText;
import dev.shunter.worker.hardware.Programs;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts jobs' processes: a program with their arguments, or their own commands, as the worker's user or as theirs. */
public final class JobStarter {
    private static final Logger LOG = LoggerFactory.getLogger(JobStarter.class);
    private static final String SH = "/bin/sh";
    private static final String TMPDIR = "TMPDIR";
    private static final CompletableFuture<Void> NO_STEPS = CompletableFuture.allOf();

    /** A process that has started. Close it once that has ended. */
    public static final class Started implements AutoCloseable {
        private final Process process;
        private final CompletableFuture<Void> fed;
        private final @Nullable ScriptCopy script;

        private final OutputFiles outputs;

        private Started(
                Process process, CompletableFuture<Void> fed, @Nullable ScriptCopy script, OutputFiles outputs) {
            this.fed = fed;
            this.outputs = outputs;
            this.process = process;
            this.script = script;
        }

        public Process process() {
            return process;
        }

        /** Gives the pipe of a job with {@link JobInput#PIPE}, once its shell has been told all. */
        public void whenReadyForInput(Consumer<OutputStream> action) {
            CompletableFuture<Void> unused = fed.thenRun(() -> action.accept(process.getOutputStream()));
        }

        /** Ends the job's output files with the line, if one is given, and waits until they are on the disk. Returns why they are not, or null. */
        public @Nullable String saveOutput(@Nullable String lastLine) throws InterruptedException {
            return outputs.finish(lastLine);
        }

        /** For a job that has failed. Its log would otherwise say only where its output went. */
        public @Nullable String endOfOutputFile() throws InterruptedException {
            String line = outputs.lastLine();
            return line == null ? null : "its output ends with: " + line;
        }

        @Override
        public void close() {
            if (script != null) {
                script.close();
            }
        }
    }

    private final @Nullable Program program;
    private final boolean asSubmitter;
    private final JobVariables variables;
    private final EnvironmentReader environments;
    private final Executor threads;
    private final String host = HostName.get();

    /** In a session of its own, a job does not get the Ctrl-C meant for its worker, and its orphans can be found. This makes one where {@link #spawn} cannot. */
    private final @Nullable Path setsid = Programs.onPath("setsid");

    private final List<String> setpriv;
    private final @Nullable Path bash = Programs.onPath("bash");
    private final List<String> signalReset = SignalReset.words();

    /**
     * Throws {@link IllegalArgumentException} if no job could be started.
     *
     * @param program none for jobs' own commands
     */
    public JobStarter(
            Cluster cluster, List<String> program, boolean asSubmitter, JobVariables variables, Executor threads) {
        this.program = program.isEmpty() ? null : new Program(program);
        this.asSubmitter = asSubmitter;
        this.setpriv = asSubmitter ? RootChecks.setpriv() : List.of();
        this.variables = variables;
        this.environments = new EnvironmentReader(cluster);
        this.threads = threads;
        if (program.isEmpty() && !Files.isExecutable(Path.of(SH))) {
            throw new IllegalArgumentException("a command worker needs " + SH);
        }
    }

    /** Why no job can be started now, or null. */
    public @Nullable String fault() {
        return program == null ? null : program.fault();
    }

    /** Empty for the worker's own. */
    public String userOf(Order order) {
        return asSubmitter ? order.settings().getOrDefault(LaunchSettings.USER, "") : "";
    }

    public boolean separatesStreams(Order order) {
        return program == null
                ? order.launch().has(LaunchSettings.SEPARATE_STREAMS)
                : order.launch().isLive();
    }

    /** Null unless a client holds the job's input and output, or did when the job first ran. */
    public @Nullable StreamKey streamOf(Order order) throws IOException {
        try {
            Environment environment =
                    order.launch().has(LaunchSettings.SEPARATE_STREAMS) ? environments.of(order) : null;
            return environment == null
                    ? null
                    : StreamKey.parse(environment.getVariables().get(StreamKey.VARIABLE));
        } catch (CannotStart e) {
            // A job that needs its variables says so as it starts.
            return null;
        }
    }

    /**
     * Throws {@link IllegalArgumentException} if the job's text would not reach it unchanged.
     *
     * @param builder says where the output goes
     * @param marks the variables of this very run
     * @param entrance the words to go before all others
     */
    public Started start(
            Order order,
            ProcessBuilder builder,
            JobInput input,
            Map<String, String> marks,
            RunTag tag,
            List<String> entrance)
            throws CannotStart, IOException, InterruptedException {
        order.launch().requireKnown();
        Account account = asSubmitter ? Account.named(order.settings().get(LaunchSettings.USER), host) : null;
        Environment environment = program == null ? environments.of(order) : null;
        JobVariables.keepBase(builder.environment(), account, environment);
        Map<String, String> own = variables.of(
                order,
                environment == null ? Map.of() : JobVariables.filledIn(environment, order.facts(host)),
                builder.environment());
        JobLimits limits = new JobLimits(requireNonNullElse(own.remove(ProcessLimit.VARIABLE), ""));
        own.putAll(marks);
        builder.environment().putAll(marks);
        String temporary = own.getOrDefault(TMPDIR, builder.environment().getOrDefault(TMPDIR, ""));
        own.put(TMPDIR, temporary.isEmpty() ? StartScript.USUAL_TMPDIR : temporary);
        // The shell can change its user and its limits, and make a directory as that user.
        boolean needsShell = account != null
                || !input.equals(JobInput.EMPTY)
                || limits.needShell()
                || !isWritableDirectory(requireNonNull(own.get(TMPDIR)));
        Process spawned = !needsShell && entrance.isEmpty() ? spawn(order, builder, own, tag) : null;
        if (spawned != null) {
            return new Started(spawned, NO_STEPS, null, OutputFiles.NONE);
        }
        List<String> words = new ArrayList<>(entrance);
        if (setsid != null) {
            words.addAll(signalReset);
            words.add(setsid.toString());
        }
        if (program != null && !needsShell) {
            words.addAll(program.with(order.start().getArgs()));
            words.forEach(NativeText::checkPassable);
            own.forEach((name, value) -> builder.environment().put(name, NativeText.checkPassable(value)));
            Process process = tag.start(builder.command(words)::start);
            process.getOutputStream().close();
            return new Started(process, NO_STEPS, null, OutputFiles.NONE);
        }
        List<String> asUser = new ArrayList<>();
        if (account != null) {
            handOver(input, account, words);
            asUser.addAll(setpriv);
            asUser.addAll(account.switchOptions());
            words.addAll(asUser);
            builder.directory(new File("/"));
        }
        ScriptCopy script = copyScript(order, environment, account);
        try {
            byte[] steps = steps(order, account, own, limits, command(order, script), input);
            boolean inputFollows = input.equals(JobInput.PIPE);
            // A shell would read past its script, into the input.
            words.addAll(
                    inputFollows
                            ? List.of(
                                    SH, "-c", "eval \"$(command -p dd ibs=1 count=" + steps.length + " 2>/dev/null)\"")
                            : List.of(SH, "-s"));
            OutputFiles outputs = new OutputFiles(outputFiles(order, account), asUser, System.currentTimeMillis());
            Process process = tag.start(builder.command(words)::start);
            // More than a pipe holds would block for as long as the job's user liked.
            CompletableFuture<Void> fed = CompletableFuture.runAsync(() -> feed(process, steps, inputFollows), threads);
            return new Started(process, fed, script, outputs);
        } catch (CannotStart | IOException | RuntimeException e) {
            if (script != null) {
                script.close();
            }
            throw e;
        }
    }

    /** The job must be able to open its terminal, and /dev/stdin. */
    private static void handOver(JobInput input, Account account, List<String> words) throws IOException {
        if (input.terminal() != null) {
            Files.setAttribute(input.terminal(), "unix:uid", (int) account.id());
        } else if (input.equals(JobInput.PIPE)) {
            words.addAll(List.of(SH, "-c", "command -p chown " + account.id() + " /dev/stdin; exec \"$@\"", "sh"));
        }
    }

    private static boolean isWritableDirectory(String path) {
        return path.startsWith("/") && new File(path, ".").canWrite();
    }

    /** The quick way, with no other program before the job's. Null if the job needs more than that. */
    private @Nullable Process spawn(Order order, ProcessBuilder builder, Map<String, String> own, RunTag tag)
            throws CannotStart, IOException {
        List<String> words = command(order, null);
        if (program != null) {
            Map<String, String> all = new HashMap<>(builder.environment());
            all.putAll(own);
            return SpawnedProcess.start(Path.of(words.get(0)), words, all, null, builder, tag, threads);
        }
        PlainCommand plain = order.launch().has(LaunchSettings.SCRIPT)
                ? null
                : PlainCommand.of(order.launch(), words.get(0), builder.environment(), own);
        return plain == null
                ? null
                : SpawnedProcess.start(
                        plain.file(), words, plain.variables(), plain.directory(), builder, tag, threads);
    }

    private @Nullable ScriptCopy copyScript(Order order, @Nullable Environment environment, @Nullable Account account)
            throws CannotStart, IOException {
        if (!order.launch().has(LaunchSettings.SCRIPT)) {
            return null;
        } else if (environment == null
                || environment.getScript() == null
                || order.start().getArgs().isEmpty()) {
            throw new CannotStart("the job has no script to run");
        }
        return new ScriptCopy(
                environment.getScript(), order.start().getArgs().get(0), bash == null ? SH : bash.toString(), account);
    }

    private List<String> command(Order order, @Nullable ScriptCopy script) throws CannotStart {
        List<String> arguments = order.start().getArgs();
        if (program != null) {
            return program.with(arguments);
        } else if (arguments.isEmpty()) {
            throw new CannotStart("the job has no command for the command worker on " + host + " to run");
        }
        // Under sshd's variables, bash would read the worker's .bashrc.
        List<String> first;
        if (script != null) {
            first = script.command();
        } else if (!order.launch().has(LaunchSettings.SHELL)) {
            first = arguments.subList(0, 1);
        } else if (bash == null) {
            first = List.of(SH, "-c", "--", arguments.get(0), "sh");
        } else {
            first = List.of(bash.toString(), "--norc", "-c", "--", arguments.get(0), "bash");
        }
        return Stream.concat(first.stream(), arguments.stream().skip(1)).toList();
    }

    private byte[] steps(
            Order order,
            @Nullable Account account,
            Map<String, String> own,
            JobLimits limits,
            List<String> command,
            JobInput input) {
        LaunchSettings launch = program == null ? order.launch() : new LaunchSettings(Map.of());
        StartScript steps = new StartScript(host);
        Optional.ofNullable(launch.get(LaunchSettings.UMASK)).ifPresent(steps::umask);
        String directory = launch.get(LaunchSettings.DIRECTORY);
        if (directory != null) {
            steps.enter(directory);
        } else if (account != null) {
            steps.enterIfPossible(account.home());
        }
        steps.export(own);
        String output = file(order, launch.get(LaunchSettings.OUTPUT), steps);
        String error = file(order, launch.get(LaunchSettings.ERROR), steps);
        steps.requireTemporaryDirectory();
        String home = account != null ? account.home() : "the worker's directory";
        steps.requireCommand(command.get(0), directory != null ? directory : home);
        steps.redirect(output, error);
        limits.addTo(steps);
        return steps.execute(command, bash, input);
    }

    private List<String> outputFiles(Order order, @Nullable Account account) {
        if (program != null) {
            return List.of();
        }
        LaunchSettings launch = order.launch();
        String directory =
                requireNonNullElse(launch.get(LaunchSettings.DIRECTORY), account == null ? "." : account.home());
        return Stream.of(LaunchSettings.OUTPUT, LaunchSettings.ERROR)
                .flatMap(stream -> Stream.ofNullable(launch.get(stream)))
                .map(order.facts(host)::expand)
                .map(file -> file.startsWith("/") ? file : directory + "/" + file)
                .toList();
    }

    /** A first attempt empties it, unless other jobs of its array write there too. */
    private @Nullable String file(Order order, @Nullable String pattern, StartScript steps) {
        if (pattern == null) {
            return null;
        }
        String file = order.facts(host).expand(pattern);
        steps.prepareFile(
                file,
                order.start().getAttempt() == 1
                        && !order.launch().has(LaunchSettings.APPEND)
                        && (order.array() == null || !RunFacts.isShared(pattern)));
        return file;
    }

    private static void feed(Process shell, byte[] steps, boolean inputFollows) {
        try {
            OutputStream in = shell.getOutputStream();
            in.write(steps);
            in.flush();
            if (!inputFollows) {
                in.close();
            }
        } catch (IOException e) {
            LOG.debug("The shell has gone, and its status says why", e);
        }
    }

    /** It connects again if another job needs its variables. */
    public void disconnect() {
        environments.close();
    }
}
