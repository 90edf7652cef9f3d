package dev.shunter.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

/** Whatever line it takes, picocli would have read the same way, with no complaint and no warning. */
class PlainCommandLineTest {
    private static final List<String> WORDS = List.of(
            "a",
            "a,b",
            "a,,b,",
            ",",
            "7",
            "+7",
            "-7",
            "0x10",
            "1.5",
            "5s",
            "c=2m",
            "",
            " ",
            "\"a,b\"",
            "'a'",
            "@a",
            "--",
            "-",
            "-h",
            "--pool=p",
            "true",
            "${env:HOME}",
            "a b");

    static List<String> commands() {
        return Commands.QUICK;
    }

    @ParameterizedTest
    @MethodSource("commands")
    void itAgreesWithPicocli(String name) {
        List<String> options = new ArrayList<>(new CommandLine(Commands.make(name))
                .getCommandSpec()
                .optionsMap()
                .keySet());
        Random random = new Random(name.hashCode());
        int taken = 0;
        for (int round = 0; round < 500; round++) {
            List<String> line = new ArrayList<>();
            for (int part = random.nextInt(4); part > 0; part--) {
                Stream.of(options, WORDS)
                        .filter(from -> random.nextInt(5) > 0)
                        .forEach(from -> line.add(from.get(random.nextInt(from.size()))));
            }
            Object plain = Commands.make(name);
            if (PlainCommandLine.fill(plain, line)) {
                taken++;
                Object full = Commands.make(name);
                CommandLine.ParseResult parsed = Converters.register(new CommandLine(full))
                        .setExpandAtFiles(false)
                        .setStopAtPositional(full instanceof TrailingWords.OptionsFirst)
                        .parseArgs(line.toArray(String[]::new));
                assertThat(plain)
                        .as("%s", line)
                        .usingRecursiveComparison()
                        // Each reads the clock for a time such as +7.
                        .withEqualsForType(
                                (one, other) -> (one == null || other == null)
                                        ? Objects.equals(one, other)
                                        : Duration.between(one, other).abs().toMinutes() == 0,
                                Instant.class)
                        .withEqualsForType(Objects::equals, Path.class)
                        .isEqualTo(full);
                if (plain instanceof TrailingWords.Taker) {
                    assertThat(parsed.matchedArgs().stream().dropWhile(CommandLine.Model.ArgSpec::isOption))
                            .noneMatch(CommandLine.Model.ArgSpec::isOption);
                }
            }
        }
        assertThat(taken).isGreaterThan(20);
    }
}
