package dev.shunter.worker.logs;

import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Where jobs' output is kept, and how much of it.
 *
 * @param limit the most bytes for one run, or null for no limit
 * @param keep how long an ended run's log is kept, or null for ever
 * @param published the most bytes of one run that go to the logs topic, or 0 for none
 */
public record LogSettings(
        Path directory, @Nullable Long limit, @Nullable Duration keep, long published) {
    public LogSettings {
        if (limit != null && limit < 1024) {
            throw new IllegalArgumentException("the log limit must be at least 1K");
        }
        if (published != 0 && published < 1024) {
            throw new IllegalArgumentException("the publish limit must be at least 1K, or 0 for none");
        }
    }
}
