package dev.shunter.worker.logs;

import static java.util.Objects.requireNonNullElse;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Which parts of a run's log are from standard error. It is thread-safe. */
final class StreamMarks {
    /** Past this many, the oldest go. They are then of output that is past the limit for publishing. */
    private static final int MOST = 100_000;

    /** By the position from which it holds. */
    private final NavigableMap<Long, Boolean> changes = new TreeMap<>();

    /** Before the bytes are written. */
    synchronized void mark(long position, boolean error) {
        if (isError(position) != error) {
            changes.put(position, error);
            if (changes.size() > MOST) {
                changes.pollFirstEntry();
            }
        }
    }

    synchronized boolean isError(long position) {
        Map.Entry<Long, Boolean> last = changes.floorEntry(position);
        return last != null && last.getValue();
    }

    /** How many bytes from here on are of one stream. It forgets what came before. */
    synchronized long stretchAt(long position) {
        changes.headMap(requireNonNullElse(changes.floorKey(position), position))
                .clear();
        return requireNonNullElse(changes.higherKey(position), Long.MAX_VALUE) - position;
    }
}
