package dev.shunter.cli.testing;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.List;

/**
 * A source tree in which Shunter has been built.
 *
 * @param wrapper a command that runs its launcher
 */
public record Build(Path root, List<String> wrapper) {
    public static final Build CURRENT = new Build(Child.ROOT, List.of());

    /** For the tests tagged {@code released}, which {@code .ci/guard.sh} runs. */
    public static Build release1() {
        return new Build(
                Path.of(requireNonNull(System.getProperty("shunter.release1"), "run this by .ci/guard.sh")), List.of());
    }

    public Build behind(String... command) {
        return new Build(root, List.of(command));
    }

    Path launcher() {
        return root.resolve("cli/src/main/dist/bin/shunter");
    }

    public Path jar() {
        return root.resolve("cli/target/shunter.jar");
    }
}
