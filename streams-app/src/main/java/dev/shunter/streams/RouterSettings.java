package dev.shunter.streams;

import dev.shunter.schemas.Codec;
import java.nio.file.Path;
import java.time.Duration;

/**
 * How a router runs.
 *
 * @param stateDirectory for local copies of the stores, which can always be rebuilt from their changelogs
 * @param wire the encoding of the output topics
 * @param commitInterval an event is seen only once it is committed, so a short one suits live pools
 * @param duplicateWindow how long after a live job has finished its id is refused
 */
public record RouterSettings(
        Path stateDirectory,
        Codec wire,
        int partitions,
        int threads,
        Duration commitInterval,
        Duration duplicateWindow) {
    public static final Duration DEFAULT_DUPLICATE_WINDOW = Duration.ofDays(1);
}
