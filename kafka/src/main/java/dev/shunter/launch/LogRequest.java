package dev.shunter.launch;

import org.jspecify.annotations.Nullable;

/**
 * Asks a worker for a part of one run's log.
 *
 * @param from the first byte that is wanted
 * @param until the first that is not, or {@link Long#MAX_VALUE}
 * @param submittedAt in Unix milliseconds. A log from long before is that of an earlier job with the same id, and perhaps another owner
 */
public record LogRequest(int attempt, long from, long until, long submittedAt, String job) {
    /** Null for text that {@link #text} has not made. */
    public static @Nullable LogRequest parse(String text) {
        String[] parts = text.split(" ", 5);
        try {
            return parts.length < 5
                    ? null
                    : new LogRequest(
                            Integer.parseInt(parts[0]),
                            Long.parseLong(parts[1]),
                            Long.parseLong(parts[2]),
                            Long.parseLong(parts[3]),
                            parts[4]);
        } catch (NumberFormatException e) {
            return null;
        }
    }

    public String text() {
        return attempt + " " + from + " " + until + " " + submittedAt + " " + job;
    }
}
