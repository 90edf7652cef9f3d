package dev.shunter.cli;

import dev.shunter.client.database.Database;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** For the commands that keep the history of jobs. */
public final class HistoryOption {
    @Option(
            names = "--keep-history",
            paramLabel = "DURATION",
            description =
                    "How long ended jobs are kept, for lists and usage. It is remembered. Default: 400d at first.")
    @Nullable
    Duration keep;

    /** Throws {@link BadUsage} for a time that would keep nothing. */
    public Database.Settings in(Path dataDirectory) {
        if (keep != null && keep.compareTo(Duration.ofSeconds(1)) < 0) {
            throw new BadUsage("--keep-history must be a second or more");
        }
        return new Database.Settings(dataDirectory.resolve("history"), keep);
    }
}
