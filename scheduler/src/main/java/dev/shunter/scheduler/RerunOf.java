package dev.shunter.scheduler;

import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * How a job ended that is to run again.
 *
 * @param attempt that of its final event. The new ones are numbered on from it
 * @param tally of its array as it then stood, in case the pool's {@link Archive} has forgotten that
 */
public record RerunOf(int attempt, Result.Kind outcome, Note.@Nullable Tally tally) {
    private static final int LAST_ATTEMPT = 1_000_000_000;
    private static final long MOST_JOBS = 1L << 40;

    public RerunOf {
        if (attempt < 1 || attempt > LAST_ATTEMPT) {
            throw new IllegalArgumentException("the attempt must be from 1 to " + LAST_ATTEMPT);
        }
        if (tally != null
                && LongStream.of(tally.size(), tally.succeeded(), tally.failed(), tally.cancelled())
                        .anyMatch(count -> count < 0 || count > MOST_JOBS)) {
            throw new IllegalArgumentException("a count of an array's jobs is out of range");
        }
    }

    public static RerunOf withNoTally(int attempt, Result.Kind outcome) {
        return new RerunOf(attempt, outcome, null);
    }
}
