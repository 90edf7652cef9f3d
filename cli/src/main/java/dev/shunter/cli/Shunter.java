package dev.shunter.cli;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterException;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.startup.ClassArchive;
import dev.shunter.cli.startup.QuickSpawn;
import dev.shunter.cli.startup.WarmUp;
import dev.shunter.client.text.NativeText;
import dev.shunter.scheduler.Refusal;
import dev.shunter.trace.TraceException;
import java.util.List;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;

/** The entry point. */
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
        footerHeading = "%nExamples:%n")
public final class Shunter {

    private Shunter() {}

    public static void main(String[] args) {
        String first = args.length == 0 ? "" : args[0];
        boolean client = Commands.CLIENTS.contains(first);
        Logging.configure(!client || first.equals("worker"));
        if (client
                && !List.of(args).contains("--help")
                && (first.equals("worker") || ClusterOptions.seemsToUseKafka(List.of(args)))) {
            WarmUp.start();
        }
        if (first.equals("worker")) {
            QuickSpawn.choose();
        }
        ClassArchive.renewIfStale();
        if (args.length == 1 && (first.equals("--version") || first.equals("-V"))) {
            Terminal.print(new Version().getVersion()[0]);
            return;
        }
        if (args.length == 1 && (first.equals("--help") || first.equals("-h"))) {
            System.out.print(Commands.OVERVIEW);
            return;
        }
        // It would otherwise look for the classes of converters that no option needs.
        System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
        System.setProperty("picocli.disable.closures", "true");
        Interrupts.exit(Interrupts.guard(() -> checkOutput(run(args))));
    }

    private static int checkOutput(int status) {
        if (status == 0 && Terminal.hasLostOutput()) {
            Terminal.error("standard output could not be written; is the disk full?");
            return ExitStatus.FAILED;
        }
        return status;
    }

    /** Returns the exit status. */
    public static int run(String... args) {
        CommandLine shunter = new CommandLine(new Shunter());
        Commands.neededFor(args.length == 0 ? "" : args[0])
                .forEach(name -> shunter.addSubcommand(name, Commands.make(name)));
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
                    .setExecutionStrategy(parsed -> {
                        TrailingWords.warnOfOptionsAmong(parsed);
                        return new CommandLine.RunLast().execute(parsed);
                    })
                    .setParameterExceptionHandler((error, unused) -> badUsage(error))
                    .setExecutionExceptionHandler((error, command, parsed) -> failed(error))
                    .execute(args);
        } catch (OutOfMemoryError e) {
            Terminal.error("out of memory; give Java more, for example with SHUNTER_JAVA_OPTS=-Xmx8g");
            return ExitStatus.FAILED;
        }
    }

    private static int badUsage(ParameterException error) {
        CommandLine command = error.getCommandLine();
        if (command.getParent() == null && !(error instanceof CommandLine.UnmatchedArgumentException)) {
            System.err.print(Commands.OVERVIEW);
            return ExitStatus.BAD_INPUT;
        }
        Terminal.error(String.valueOf(error.getMessage()));
        CommandLine.UnmatchedArgumentException.printSuggestions(error, command.getErr());
        TrailingWords.suggestDashes(error);
        Terminal.note("see '" + command.getCommandSpec().qualifiedName() + " --help'");
        return ExitStatus.BAD_INPUT;
    }

    private static int failed(Exception error) {
        if (Interrupts.wasSignalled()) {
            return ExitStatus.INTERRUPTED;
        }
        Terminal.error(requireNonNullElse(error.getMessage(), error.toString()));
        LoggerFactory.getLogger(Shunter.class).debug("The command failed", error);
        if (error instanceof ShunterException failure) {
            return ExitStatus.of(failure.code());
        }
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
