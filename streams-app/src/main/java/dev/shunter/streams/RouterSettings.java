package dev.shunter.streams;

import dev.shunter.schemas.Codec;
import java.nio.file.Path;
import java.time.Duration;

/**
 * How a router runs.
 *
 * @param stateDirectory for local copies of the stores, which can always be rebuilt from their changelogs
 * @param wire the encoding of the output topics
 * @param framed whether that is a schema registry's framing instead, and the wire that of their headers alone
 * @param commitInterval an event is seen only once it is committed, so a short one suits live pools
 * @param duplicateWindow how long after a live job has finished its id is refused
 */
public record RouterSettings(
        Path stateDirectory,
        Codec wire,
        TopicSettings topics,
        int threads,
        Duration commitInterval,
        Duration duplicateWindow,
        boolean framed) {
    public static final Duration LIVE_COMMIT_INTERVAL = Duration.ofMillis(10);
    public static final Duration REPLAY_COMMIT_INTERVAL = Duration.ofMillis(100);
    public static final Duration DEFAULT_DUPLICATE_WINDOW = Duration.ofDays(1);

    public RouterSettings(
            Path stateDirectory,
            Codec wire,
            TopicSettings topics,
            int threads,
            Duration commitInterval,
            Duration duplicateWindow) {
        this(stateDirectory, wire, topics, threads, commitInterval, duplicateWindow, false);
    }

    public RouterSettings {
        if (threads < 1 || threads > 256) {
            throw new IllegalArgumentException("the threads must be from 1 to 256");
        }
        if (duplicateWindow.compareTo(Duration.ofSeconds(1)) < 0
                || duplicateWindow.compareTo(Duration.ofDays(366)) > 0) {
            throw new IllegalArgumentException("the duplicate window must be from a second to a year");
        }
    }
}
