package dev.shunter.cli;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;

/** A source tree in which Shunter has been built. */
record Build(Path root) {
    static final Build CURRENT = new Build(Child.ROOT);

    /** For the tests tagged {@code released}, which {@code .ci/guard.sh} runs. */
    static Build release1() {
        return new Build(Path.of(requireNonNull(System.getProperty("shunter.release1"), "run this by .ci/guard.sh")));
    }

    Path launcher() {
        return root.resolve("cli/src/main/dist/bin/shunter");
    }

    Path jar() {
        return root.resolve("cli/target/shunter.jar");
    }
}
