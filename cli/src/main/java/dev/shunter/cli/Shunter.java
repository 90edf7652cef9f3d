package dev.shunter.cli;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterException;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.slurm.Slurm;
import dev.shunter.cli.slurm.submit.Srun;
import dev.shunter.cli.startup.ClassArchive;
import dev.shunter.cli.startup.QuickSpawn;
import dev.shunter.cli.startup.WarmUp;
import dev.shunter.scheduler.Refusal;
import dev.shunter.text.NativeText;
import dev.shunter.trace.TraceException;
import java.util.List;
import java.util.concurrent.Callable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. */
@Command(
        name = "shunter",
        description = "Routes jobs to unlike computers, on Kafka Streams.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Shunter.Version.class,
        sortOptions = false,
        sortSynopsis = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100,
        footerHeading = "%nExamples:%n")
public final class Shunter {

    Shunter() {}

    public static void main(String[] args) {
        Interrupts.exit(start(args));
    }

    /** All but the exit, so that a rehearsal can go the same way. Returns the exit status. */
    public static int start(String... args) {
        String first = args.length == 0 ? "" : args[0];
        boolean slurm = Slurm.takes(args);
        boolean client = slurm || Commands.CLIENTS.contains(first);
        Logging.configure(!client || first.equals("worker"));
        // Inside a job, srun asks the cluster nothing.
        if (client && !List.of(args).contains("--help") && !(slurm && Srun.isStep(args[1]))) {
            List<String> words = List.of(args);
            if (slurm) {
                words = List.of(args[1].equals("sbatch") ? "submit" : "jobs");
            }
            WarmUp.start(first.equals("worker") ? null : words);
        }
        if (first.equals("worker") || first.equals("up")) {
            QuickSpawn.choose();
        }
        ClassArchive.renewIfStale();
        if (args.length == 1 && (first.equals("--version") || first.equals("-V"))) {
            Terminal.print(new Version().getVersion()[0]);
            return 0;
        }
        if (args.length == 1 && (first.equals("--help") || first.equals("-h"))) {
            System.out.print(Commands.OVERVIEW);
            return 0;
        }
        // It would otherwise look for the classes of converters that no option needs.
        System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
        System.setProperty("picocli.disable.closures", "true");
        return Interrupts.guard(() -> checkOutput(run(args)));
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
        try {
            String garbled = NativeText.garbledArgument(args);
            // The words of a step go from shell to shell.
            if (garbled != null && !(Slurm.takes(args) && Srun.isStep(args[1]))) {
                Terminal.error(garbled);
                return ExitStatus.BAD_INPUT;
            }
            if (Slurm.takes(args)) {
                return Slurm.run(args[1], List.of(args).subList(2, args.length));
            }
            Object command = args.length > 0 && Commands.QUICK.contains(args[0]) ? Commands.make(args[0]) : null;
            return command instanceof Callable<?> quick
                            && PlainCommandLine.fill(quick, List.of(args).subList(1, args.length))
                    ? call(quick, args[0])
                    : FullCommandLine.run(args);
        } catch (OutOfMemoryError e) {
            Terminal.error("out of memory; give Java more, for example with SHUNTER_JAVA_OPTS=-Xmx8g");
            return ExitStatus.FAILED;
        }
    }

    private static int call(Callable<?> command, String name) {
        try {
            return (Integer) command.call();
        } catch (Exception e) {
            return failed(e, "shunter " + name);
        }
    }

    static int failed(Exception error, String command) {
        if (Interrupts.wasSignalled()) {
            return ExitStatus.INTERRUPTED;
        }
        Terminal.error(requireNonNullElse(error.getMessage(), error.toString()));
        if (error instanceof BadUsage) {
            Terminal.note("see '" + command + " --help'");
        }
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
