package dev.shunter.worker.logs;

import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Where jobs' output is kept, and how much of it.
 *
 * @param limit the most bytes for one run, or null for no limit
 * @param keep how long an ended run's log is kept, or null for ever
 * @param space the most bytes for all of the pool's logs, or null for no limit
 * @param published the most bytes of one run that go to the logs topic, or 0 for none
 */
public record LogSettings(
        Path directory,
        @Nullable Long limit,
        @Nullable Duration keep,
        @Nullable Long space,
        long published) {
    public static final long USUAL_PUBLISHED = 4 << 20;

    public LogSettings {
        if (space != null && space < 1024) {
            throw new IllegalArgumentException("the space for logs must be at least 1K");
        }
        if (limit != null && limit < 1024) {
            throw new IllegalArgumentException("the log limit must be at least 1K");
        }
        if (published != 0 && published < 1024) {
            throw new IllegalArgumentException("the publish limit must be at least 1K, or 0 for none");
        }
    }
}
