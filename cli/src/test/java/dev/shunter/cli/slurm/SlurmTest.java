package dev.shunter.cli.slurm;

import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.ProcessTest;
import org.junit.jupiter.api.AfterEach;

/** A test with {@code up} and the installed commands. */
abstract class SlurmTest extends ProcessTest {
    static final String TEXT = "$(touch a) `touch b`;touch c '\" *";

    /** Runs a line of bash, in which shunter is a command, and returns what it printed. */
    String bash(String line) {
        return inBash(line).exits(0).out();
    }

    Child inBash(String line) {
        environment.put("TEXT", TEXT);
        return shunter(
                Build.CURRENT.behind(
                        "bash",
                        "-c",
                        "PATH=$PWD/bin:$PATH; set -eo pipefail; shunter() { SHUNTER_JAR=$SHUNTER_JAR \"$0\" \"$@\"; }\n"
                                + line),
                "bash");
    }

    void up(String options) {
        shunter("slurm install bin").exits(0);
        shunter("up " + options).exits(0);
    }

    @AfterEach
    void endWhatIsUp() {
        shunter("down --now").exits(0);
    }
}
