package dev.shunter.cli.live;

import dev.shunter.cli.BadUsage;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How {@code serve} and {@code up} tell people of their jobs. */
final class NotifyOption {
    @Option(
            names = "--notify-program",
            paramLabel = "PROGRAM",
            description =
                    "Run this, with the job as JSON on its standard input, when a job's --notify asks for that. Default: nobody is told.")
    @Nullable
    Path given;

    /** Throws {@link BadUsage} if it cannot be run. */
    @Nullable
    Path program() {
        if (given != null && !(Files.isRegularFile(given) && Files.isExecutable(given))) {
            throw new BadUsage("--notify-program " + given + " is not an executable file; give its path");
        }
        return given == null ? null : given.toAbsolutePath();
    }
}
