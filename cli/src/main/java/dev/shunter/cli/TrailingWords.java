package dev.shunter.cli;

import dev.shunter.cli.output.Terminal;
import dev.shunter.schemas.Text;
import dev.shunter.text.ShellWords;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** For the commands that end in words for another program, where an option may well have been meant for that. */
public final class TrailingWords {

    /** Marks a command whose own options end at the first of those words. */
    public interface OptionsFirst {}

    /** Marks a command that refuses one of its own options among those words, since people put it there for either. */
    public interface Taker extends OptionsFirst {}

    private TrailingWords() {}

    /** Returns whether the line is ambiguous, and then shows the two ways to write it. */
    static boolean refuseOptionsAmong(ParseResult parsed) {
        ParseResult command = parsed.hasSubcommand() ? parsed.subcommand() : parsed;
        CommandSpec spec = command.commandSpec();
        if (!(spec.userObject() instanceof Taker)) {
            return false;
        }
        List<String> words = spec.positionalParameters().get(0).originalStringValues();
        List<String> line = parsed.originalArgs();
        if (line.get(line.size() - words.size() - 1).equals("--")) {
            return false;
        }
        for (int i = 1; i < words.size(); i++) {
            String name = words.get(i).split("=", 2)[0];
            OptionSpec option = spec.optionsMap().get(name);
            if (option != null) {
                int end = Math.min(
                        words.size(),
                        i + (name.equals(words.get(i)) ? 1 + option.arity().min() : 1));
                List<String> before = line.subList(0, line.size() - words.size());
                List<String> others = new ArrayList<>(words);
                others.subList(i, end).clear();
                Terminal.error(name + " may be meant for '" + spec.qualifiedName() + "' or for '"
                        + Text.excerpt(words.get(0)) + "'. Write one of these:");
                Terminal.note("  " + typed(before, words.subList(i, end), others));
                Terminal.note("  " + typed(before, List.of(), words));
                return true;
            }
        }
        return false;
    }

    private static String typed(List<String> before, List<String> options, List<String> words) {
        return Stream.of(List.of("shunter"), before, options, List.of("--"), words)
                .flatMap(List::stream)
                .map(word -> word.matches("[\\w@%+=:,./-]+") ? word : ShellWords.quoted(word))
                .collect(Collectors.joining(" "));
    }
}
