package dev.shunter.cli;

import dev.shunter.cli.output.Terminal;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Has picocli read a command line, and run its command. It has no lambdas, which would keep much of picocli out of the class archive. */
final class FullCommandLine
        implements CommandLine.IExecutionStrategy,
                CommandLine.IParameterExceptionHandler,
                CommandLine.IExecutionExceptionHandler {

    private FullCommandLine() {}

    /** Returns the exit status. */
    static int run(String... args) {
        CommandLine shunter = new CommandLine(new Shunter());
        for (String name : Commands.neededFor(args.length == 0 ? "" : args[0])) {
            Object command = Commands.make(name);
            shunter.addSubcommand(
                    name, new CommandLine(command).setStopAtPositional(command instanceof TrailingWords.OptionsFirst));
        }
        FullCommandLine handler = new FullCommandLine();
        return Converters.register(shunter)
                // A job's argument may well begin with @.
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExecutionStrategy(handler)
                .setParameterExceptionHandler(handler)
                .setExecutionExceptionHandler(handler)
                .execute(args);
    }

    @Override
    public int execute(CommandLine.ParseResult parsed) {
        return TrailingWords.refuseOptionsAmong(parsed)
                ? ExitStatus.BAD_INPUT
                : new CommandLine.RunLast().execute(parsed);
    }

    @Override
    public int handleExecutionException(Exception error, CommandLine command, CommandLine.ParseResult parsed) {
        return Shunter.failed(error, command.getCommandSpec().qualifiedName());
    }

    @Override
    public int handleParseException(ParameterException error, String[] args) {
        CommandLine command = error.getCommandLine();
        if (command.getParent() == null && !(error instanceof CommandLine.UnmatchedArgumentException)) {
            System.err.print(Commands.OVERVIEW);
            return ExitStatus.BAD_INPUT;
        }
        Terminal.error(String.valueOf(error.getMessage()));
        CommandLine.UnmatchedArgumentException.printSuggestions(error, command.getErr());
        Terminal.note("see '" + command.getCommandSpec().qualifiedName() + " --help'");
        return ExitStatus.BAD_INPUT;
    }
}
