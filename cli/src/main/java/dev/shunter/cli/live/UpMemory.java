package dev.shunter.cli.live;

import dev.shunter.api.json.JsonText;
import dev.shunter.cli.BadUsage;
import dev.shunter.cli.output.Terminal;
import dev.shunter.host.PrivateFiles;
import dev.shunter.host.UserDirectories;
import dev.shunter.text.FileFaults;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** The options with which {@code up} last came up. It uses them again, or after a reboot the waiting jobs could lack their GPUs for ever. */
final class UpMemory {
    /** They are about one command, and not about the computer. */
    private static final Set<String> FLEETING = Set.of("--foreground", "--reset");

    private static final Map<String, String> OPPOSITES =
            Map.of("--keep-leftovers", "--end-leftovers", "--end-leftovers", "--keep-leftovers");

    @Option(names = "--reset", description = "Forget the options of the last up, which are otherwise used again.")
    boolean reset;

    /** Each is a flag, or an option joined to its value by an equals sign. */
    private final List<String> words = new ArrayList<>();

    private static Path file() {
        return UserDirectories.data().resolve("up-options.json");
    }

    /** Has the command take the remembered options beneath those that were typed. Returns the ones that it has reused. */
    List<String> recall(CommandLine command) {
        List<String> typed = new ArrayList<>();
        for (OptionSpec option : command.getParseResult().matchedOptionsSet()) {
            if (option.arity().max() == 0) {
                typed.add(option.longestName() + (Boolean.FALSE.equals(option.getValue()) ? "=false" : ""));
            } else if (option.getValue() instanceof Path path) {
                typed.add(option.longestName() + "=" + path.toAbsolutePath());
            } else {
                option.originalStringValues().forEach(value -> typed.add(option.longestName() + "=" + value));
            }
        }
        Set<String> given = typed.stream()
                .map(UpMemory::nameOf)
                .flatMap(name -> Stream.of(name, OPPOSITES.getOrDefault(name, name)))
                .collect(Collectors.toSet());
        List<String> reused = reset
                ? List.of()
                : read().stream().filter(word -> !given.contains(nameOf(word))).toList();
        List<String> all = Stream.concat(reused.stream(), typed.stream()).toList();
        command.parseArgs(all.toArray(new String[0]));
        all.stream().filter(word -> !FLEETING.contains(nameOf(word))).forEach(words::add);
        return reused;
    }

    private static String nameOf(String word) {
        return word.split("=", 2)[0];
    }

    /** Those in force, after {@link #recall}. */
    List<String> words() {
        return words;
    }

    private static List<String> read() {
        try {
            return Files.exists(file())
                    ? JsonText.read(Files.readString(file())).texts("options")
                    : List.of();
        } catch (IOException | IllegalArgumentException e) {
            throw new BadUsage("cannot read the last options in " + file() + "; run 'shunter up --reset'");
        }
    }

    /** Once it is up, so that options which do not work are not kept. */
    void save() {
        try {
            PrivateFiles.write(file(), JsonText.write(Map.of("options", words)));
        } catch (IOException e) {
            Terminal.error("cannot remember its options in " + file() + ": " + FileFaults.inWords(e));
        }
    }
}
