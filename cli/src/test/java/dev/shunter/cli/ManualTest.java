package dev.shunter.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.cli.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** The pages and the overview are plain text, which no compiler holds to the code. */
class ManualTest {
    @Test
    void theOverviewListsEveryCommand() {
        assertThat(all("(?m)^  ([a-z]+)  +[A-Z]", Commands.OVERVIEW))
                .containsExactlyInAnyOrderElementsOf(Commands.neededFor(""));
    }

    @Test
    void everyLinkLeadsToItsFileAndHeading() throws IOException {
        for (Path page : pages()) {
            for (String link : all("]\\((?!https?:)([^)]+)\\)", Child.read(page))) {
                String[] parts = link.split("#", 2);
                Path target = parts[0].isEmpty() ? page : page.resolveSibling(parts[0]);
                assertThat(target).as("%s in %s", link, page).exists();
                if (parts.length == 2) {
                    assertThat(all("(?m)^#+ (.*)", Child.read(target)))
                            .map(heading -> heading.toLowerCase(Locale.ROOT)
                                    .replaceAll("[^\\w -]", "")
                                    .replace(' ', '-'))
                            .as("%s in %s", link, page)
                            .contains(parts[1]);
                }
            }
        }
    }

    @Test
    void everyExampleUsesOptionsThatItsCommandHas() throws IOException {
        int examples = 0;
        for (Path page : pages()) {
            for (String line : all("(?m)^ +(?:\\$ )?\\./shunter (.*?)(?: -- .*)?$", Child.read(page))) {
                List<String> words = Child.words(line);
                CommandLine command = Converters.register(new CommandLine(Commands.make(words.get(0))));
                assertThat(command.getSubcommands()
                                .getOrDefault(words.get(Math.min(1, words.size() - 1)), command)
                                .getCommandSpec()
                                .optionsMap()
                                .keySet())
                        .as("%s in %s", line, page)
                        .containsAll(words.stream()
                                .filter(word -> word.startsWith("--"))
                                .toList());
                examples++;
            }
        }
        assertThat(examples).isGreaterThan(20);
    }

    private static List<Path> pages() throws IOException {
        try (Stream<Path> docs = Files.list(Child.ROOT.resolve("docs"))) {
            return Stream.concat(
                            docs,
                            Stream.of("README.md", "CHANGELOG.md", "examples/README.md")
                                    .map(Child.ROOT::resolve))
                    .filter(file -> file.toString().endsWith(".md"))
                    .toList();
        }
    }

    private static List<String> all(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }
}
