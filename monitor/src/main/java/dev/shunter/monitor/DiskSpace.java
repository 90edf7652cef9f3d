package dev.shunter.monitor;

import dev.shunter.text.Figures;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** How much room is left on the disk of a router's data directory, in bytes. */
public record DiskSpace(long free, long size) {
    /** The alert in examples/alerts.yml has this threshold too. */
    private static final long ENOUGH = 5L << 30;

    public static DiskSpace of(Path directory) {
        return new DiskSpace(
                directory.toFile().getUsableSpace(), directory.toFile().getTotalSpace());
    }

    /** Some file systems tell no size, and those are never low. */
    public boolean isLow() {
        return free < Math.min(ENOUGH, size / 10);
    }

    /** Null unless it is low. */
    public @Nullable String warning() {
        return !isLow()
                ? null
                : Figures.format(
                        "the disk of the data directory is nearly full: %,d of %,d MiB are free, and serve stops when none are",
                        free >> 20, size >> 20);
    }
}
