package dev.shunter.cli;

import dev.shunter.cli.output.Terminal;
import dev.shunter.schemas.Text;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** For the commands that end in words for another program, where an option may well have been meant for that. */
public final class TrailingWords {
    /** Marks such a command. */
    public interface Taker {}

    /** Marks one whose own options end at the first of those words. */
    public interface OptionsFirst {}

    /** No script can rely on these coming late, and they are often a program's. */
    private static final Set<String> NEVER_LATE =
            Set.of("-c", "--script", "--chdir", "--env", "--no-env", "--output", "--error");

    private TrailingWords() {}

    /** Scripts may rely on such options being the command's own, so they stay that. */
    static void warnOfOptionsAmong(ParseResult parsed) {
        ParseResult command = parsed.hasSubcommand() ? parsed.subcommand() : parsed;
        String first = firstWord(command.commandSpec());
        if (first != null) {
            Set<String> names = new LinkedHashSet<>();
            boolean amongWords = false;
            // A lambda over these would keep their classes out of the archive.
            for (ArgSpec argument : command.matchedArgs()) {
                amongWords |= argument.isPositional();
                if (amongWords && argument instanceof OptionSpec option && names.add(option.longestName())) {
                    if (NEVER_LATE.contains(option.longestName())) {
                        throw new ParameterException(
                                command.commandSpec().commandLine(),
                                option.longestName() + " must come before the job's words",
                                option,
                                null);
                    }
                    Terminal.note("took " + option.longestName() + " as an option of 'shunter "
                            + command.commandSpec().name() + "'; to pass it on instead, put -- before '" + first + "'");
                }
            }
        }
    }

    /** For a command line that could not be read. */
    static void suggestDashes(ParameterException error) {
        String first = firstWord(error.getCommandLine().getCommandSpec());
        if (first != null
                && (error instanceof CommandLine.UnmatchedArgumentException
                        || error.getArgSpec() instanceof OptionSpec
                        || error instanceof CommandLine.MissingParameterException
                        || error instanceof CommandLine.OverwrittenOptionException)
                && !error.getCommandLine().getParseResult().originalArgs().contains("--")) {
            Terminal.note("if that option is meant for the program, put -- before '" + first + "'");
        }
    }

    private static @Nullable String firstWord(CommandSpec command) {
        return !(command.userObject() instanceof Taker)
                ? null
                : command.positionalParameters().get(0).originalStringValues().stream()
                        .findFirst()
                        .map(Text::excerpt)
                        .orElse(null);
    }
}
