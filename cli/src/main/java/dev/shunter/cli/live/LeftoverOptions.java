package dev.shunter.cli.live;

import dev.shunter.cli.BadUsage;
import picocli.CommandLine.Option;

/** What {@code worker} and {@code up} do with the processes that a job leaves behind. */
final class LeftoverOptions {
    @Option(names = "--keep-leftovers", description = "Let the processes that a job leaves behind run on.")
    boolean keep;

    @Option(names = "--end-leftovers", description = "End the processes that a job leaves behind. This is the default.")
    boolean end;

    boolean keep() {
        if (keep && end) {
            throw new BadUsage("give only one of --keep-leftovers and --end-leftovers");
        }
        return keep;
    }
}
