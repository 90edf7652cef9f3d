package dev.shunter.api.jobs;

import java.time.Duration;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the runs of one owner, kind, class or worker have held in some period. Only a run's part inside the period counts.
 *
 * @param name null for the jobs that have no owner, or no kind
 * @param jobs those with a run in the period
 * @param coreSeconds slots, times the seconds for which they were held
 * @param usedByteSeconds by each run's peak of memory, for the runs that have ended and were measured
 * @param meanWait in seconds, of the jobs whose last run began in the period. This and the next are null if there is none
 */
public record Usage(
        @Nullable String name,
        long jobs,
        long runs,
        double coreSeconds,
        double gpuSeconds,
        double askedByteSeconds,
        double usedByteSeconds,
        @Nullable Double meanWait,
        @Nullable Double longestWait) {
    public static final Duration USUAL_PERIOD = Duration.ofDays(30);

    /** What each sum is for. */
    public enum Grouping {
        OWNER,
        KIND,
        CLASS,
        WORKER;

        /** Throws {@link IllegalArgumentException}. */
        public static Grouping named(String word) {
            return Stream.of(values())
                    .filter(by -> by.name().equalsIgnoreCase(word))
                    .findFirst()
                    .orElseThrow(() -> new IllegalArgumentException("usage goes by owner, kind, class or worker"));
        }
    }
}
