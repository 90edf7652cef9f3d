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
 * @param commitInterval an event is seen only once it is committed, so a short one suits live pools. With such a one, a router that is behind commits less often
 * @param duplicateWindow how long after a live job has finished its id is refused
 * @param keepVariables how long after the last job that had them has ended, they are kept for a rerun
 * @param notifies whether its process has a program that tells owners of their jobs
 */
public record RouterSettings(
        Path stateDirectory,
        Codec wire,
        TopicSettings topics,
        int threads,
        Duration commitInterval,
        Duration duplicateWindow,
        boolean framed,
        Duration keepVariables,
        boolean notifies) {
    public static final Duration LIVE_COMMIT_INTERVAL = Duration.ofMillis(10);
    public static final Duration REPLAY_COMMIT_INTERVAL = Duration.ofMillis(100);
    public static final Duration DEFAULT_DUPLICATE_WINDOW = Duration.ofDays(1);
    public static final Duration DEFAULT_KEEP_VARIABLES = Duration.ofDays(7);

    public RouterSettings(
            Path stateDirectory,
            Codec wire,
            TopicSettings topics,
            int threads,
            Duration commitInterval,
            Duration duplicateWindow) {
        this(
                stateDirectory,
                wire,
                topics,
                threads,
                commitInterval,
                duplicateWindow,
                false,
                DEFAULT_KEEP_VARIABLES,
                false);
    }

    public RouterSettings {
        if (keepVariables.isNegative() || keepVariables.compareTo(Duration.ofDays(366)) > 0) {
            throw new IllegalArgumentException("variables can be kept for a year at most");
        }
        if (threads < 1 || threads > 256) {
            throw new IllegalArgumentException("the threads must be from 1 to 256");
        }
        if (duplicateWindow.compareTo(Duration.ofSeconds(1)) < 0
                || duplicateWindow.compareTo(Duration.ofDays(366)) > 0) {
            throw new IllegalArgumentException("the duplicate window must be from a second to a year");
        }
    }
}
