package dev.shunter.cli.output;

import dev.shunter.api.JobQuery;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.JobState;
import dev.shunter.text.Figures;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Expected starts and ends, in words. */
public final class Expectations {
    private static final Set<JobState> UNFINISHED = JobState.named(List.of("running", "waiting"));
    /** More would not fit in a request's address. */
    private static final int MOST_IDS = 20;

    /** The first of some unfinished jobs, as lists order them, and when the last is to end. */
    public record Found(JobInfo first, @Nullable Instant end) {}

    private Expectations() {}

    /** Null if none of these jobs or arrays is unfinished. */
    public static @Nullable Found find(ShunterClient client, String pool, List<String> ids) {
        List<JobInfo> found = new ArrayList<>();
        JobQuery.Result result = client.jobs(
                JobQuery.builder()
                        .pool(pool)
                        .ids(ids)
                        .states(UNFINISHED)
                        .limit(1)
                        .build(),
                found::add);
        return found.isEmpty() ? null : new Found(found.get(0), result.expectedEnd());
    }

    /** For a progress bar. */
    public static String of(ShunterClient client, String pool, List<String> ids) {
        Found found = ids.size() > MOST_IDS ? null : find(client, pool, ids);
        if (found == null) {
            return "";
        }
        Instant start = found.first.expectedStart();
        return (start == null ? "" : "starts " + fromNow(found.first, start) + ", ")
                + (found.end == null ? "end unknown" : "ends " + fromNow(found.first, found.end));
    }

    public static String of(ShunterClient client, Submission submission) {
        return submission.jobs().stream().map(JobSpec::pool).distinct().count() > 1
                ? ""
                : of(client, submission.jobs().get(0).pool(), submission.ids());
    }

    /** Like "in 5m", by the clock that the job was listed with, which may not be this computer's. */
    public static String fromNow(JobInfo job, @Nullable Instant time) {
        return time == null
                ? "unknown"
                : "in "
                        + Figures.brief(Math.max(
                                0,
                                Figures.inSeconds(
                                        Duration.between(job.submittedAt().plus(job.age()), time))));
    }

    /** With the time of day. */
    public static String inFull(JobInfo job, @Nullable Instant time) {
        return time == null
                ? "unknown"
                : fromNow(job, time) + ", at " + Figures.timestamp(time).replaceFirst("\\.\\d+$", "");
    }
}
