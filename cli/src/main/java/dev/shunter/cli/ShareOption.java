package dev.shunter.cli;

import dev.shunter.scheduler.PoolSettings;
import picocli.CommandLine.Option;

/** For the commands that run {@code auto}. */
public final class ShareOption {
    @Option(
            names = "--oldest-share",
            paramLabel = "0..1",
            converter = Converters.Real.class,
            description =
                    "Under auto, the share of each class's time that goes to the jobs that have waited longest. Default: 0.1.")
    double share = PoolSettings.DEFAULT_OLDEST_SHARE;

    public double share() {
        return share;
    }

    /** Throws {@link IllegalArgumentException} if it is out of range, or given for another policy. */
    public PoolSettings applyTo(PoolSettings settings) {
        return settings.withOldestShare(share);
    }
}
