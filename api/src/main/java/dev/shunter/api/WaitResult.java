package dev.shunter.api;

import dev.shunter.api.jobs.JobCounts;
import dev.shunter.api.jobs.JobState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How the jobs that were waited for have done.
 *
 * @param size how many there are, with those of the arrays
 * @param timedOut whether the wait ended before they had
 * @param jobs the single ones, and the first 20 of the arrays' that were seen not to succeed
 */
public record WaitResult(long size, long succeeded, boolean timedOut, List<JobCounts> arrays, List<Outcome> jobs) {
    /**
     * How one job has done.
     *
     * @param description a sentence for people
     * @param output the end of what it printed. Only a submission of single jobs that waits gets this
     */
    public record Outcome(
            String pool,
            String job,
            JobState state,
            @Nullable Integer exitStatus,
            String description,
            String output) {}

    public boolean allSucceeded() {
        return succeeded == size;
    }
}
