package dev.shunter.cli;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.cli.jobs.CancelCommand;
import dev.shunter.cli.jobs.JobsCommand;
import dev.shunter.cli.jobs.LogsCommand;
import dev.shunter.cli.jobs.RerunCommand;
import dev.shunter.cli.jobs.ReweightCommand;
import dev.shunter.cli.jobs.SubmitCommand;
import dev.shunter.cli.jobs.WaitCommand;
import dev.shunter.cli.live.EstimatesCommand;
import dev.shunter.cli.live.MonitorCommand;
import dev.shunter.cli.live.PasswordCommand;
import dev.shunter.cli.live.PoolCommand;
import dev.shunter.cli.live.ServeCommand;
import dev.shunter.cli.live.StatusCommand;
import dev.shunter.cli.live.WatchCommand;
import dev.shunter.cli.live.WorkerCommand;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.traces.CompareCommand;
import dev.shunter.cli.traces.GenerateCommand;
import dev.shunter.cli.traces.ReplayCommand;
import dev.shunter.cli.traces.SimulateCommand;
import dev.shunter.client.NativeText;
import dev.shunter.scheduler.Refusal;
import dev.shunter.trace.TraceException;
import java.util.List;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;

/** The entry point, and the list of commands. */
@Command(
        name = "shunter",
        description = "Routes jobs to unlike machines, on Kafka Streams.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Shunter.Version.class,
        sortOptions = false,
        sortSynopsis = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100,
        footerHeading = "%nExamples:%n",
        footer = {
            "  shunter replay examples/gpu-cluster.csv --machines v100=4,p100=4,k80=4",
            "  shunter serve",
            "  shunter worker --pool build --class cpu --slots 4 -- ./run-job.sh",
            "  shunter submit --pool build --wait -- input.dat",
            "  shunter COMMAND --help"
        })
public final class Shunter {

    private Shunter() {}

    public static void main(String[] args) {
        Logging.configure();
        Interrupts.exit(Interrupts.guard(() -> run(args)));
    }

    private static int run(String[] args) {
        CommandLine shunter = new CommandLine(new Shunter());
        // Setting up a command loads all the classes that it mentions, so only the one that runs is set up.
        List<String> names = List.of(
                "replay",
                "simulate",
                "compare",
                "generate",
                "serve",
                "password",
                "worker",
                "submit",
                "jobs",
                "wait",
                "logs",
                "rerun",
                "reweight",
                "cancel",
                "status",
                "estimates",
                "pool",
                "watch",
                "monitor",
                "completion");
        (args.length > 0 && names.contains(args[0]) && !args[0].equals("completion") ? List.of(args[0]) : names)
                .forEach(name -> shunter.addSubcommand(name, command(name)));
        try {
            String garbled = NativeText.garbledArgument(args);
            if (garbled != null) {
                Terminal.error(garbled);
                return ExitStatus.BAD_INPUT;
            }
            return Converters.register(shunter)
                    // A job's argument may well begin with @.
                    .setExpandAtFiles(false)
                    .setCaseInsensitiveEnumValuesAllowed(true)
                    .setParameterExceptionHandler((error, unused) -> badUsage(error))
                    .setExecutionExceptionHandler((error, command, parsed) -> failed(error))
                    .execute(args);
        } catch (OutOfMemoryError e) {
            Terminal.error("out of memory; give Java more, for example with SHUNTER_JAVA_OPTS=-Xmx8g");
            return ExitStatus.FAILED;
        }
    }

    private static Object command(String name) {
        return switch (name) {
            case "replay" -> new ReplayCommand();
            case "simulate" -> new SimulateCommand();
            case "compare" -> new CompareCommand();
            case "generate" -> new GenerateCommand();
            case "serve" -> new ServeCommand();
            case "password" -> new PasswordCommand();
            case "worker" -> new WorkerCommand();
            case "submit" -> new SubmitCommand();
            case "jobs" -> new JobsCommand();
            case "wait" -> new WaitCommand();
            case "logs" -> new LogsCommand();
            case "rerun" -> new RerunCommand();
            case "reweight" -> new ReweightCommand();
            case "completion" -> new CompletionCommand();
            case "cancel" -> new CancelCommand();
            case "status" -> new StatusCommand();
            case "estimates" -> new EstimatesCommand();
            case "pool" -> new PoolCommand();
            case "watch" -> new WatchCommand();
            default -> new MonitorCommand();
        };
    }

    private static int badUsage(ParameterException error) {
        CommandLine command = error.getCommandLine();
        if (command.getParent() == null && !(error instanceof CommandLine.UnmatchedArgumentException)) {
            command.usage(command.getErr());
            return ExitStatus.BAD_INPUT;
        }
        Terminal.error(String.valueOf(error.getMessage()));
        CommandLine.UnmatchedArgumentException.printSuggestions(error, command.getErr());
        Terminal.note("see '" + command.getCommandSpec().qualifiedName() + " --help'");
        return ExitStatus.BAD_INPUT;
    }

    private static int failed(Exception error) {
        if (Interrupts.wasSignalled()) {
            return ExitStatus.INTERRUPTED;
        }
        Terminal.error(requireNonNullElse(error.getMessage(), error.toString()));
        LoggerFactory.getLogger(Shunter.class).debug("The command failed", error);
        return error instanceof TraceException || error instanceof IllegalArgumentException || error instanceof Refusal
                ? ExitStatus.BAD_INPUT
                : ExitStatus.FAILED;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "shunter " + requireNonNullElse(Shunter.class.getPackage().getImplementationVersion(), "(unpackaged)")
            };
        }
    }
}
