package dev.shunter.api;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Origin;
import dev.shunter.api.jobs.Tasks;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One job, a list of them or an array. Each has its id from the moment that this is made, so submitting it again runs nothing twice. */
public final class Submission {
    /**
     * The {@link Answer}s, counted. An array whose first job is refused has no other sent.
     *
     * @param refused the conflicts and the rejections
     * @param notes what a person would want to know, such as that no worker can run the jobs
     * @param waited null unless it waited
     */
    public record Result(
            long accepted,
            long repeated,
            long refused,
            long unanswered,
            List<String> notes,
            @Nullable WaitResult waited) {
        /** Whether the pool has every job or, if it waited, every job has succeeded. */
        public boolean isSuccess() {
            return waited != null ? waited.allSucceeded() : refused + unanswered == 0;
        }
    }

    /** A class of its own, so that only those who need the generator wait for it. */
    private static final class Ids {
        static final SecureRandom RANDOM = new SecureRandom();
    }

    private final List<JobSpec> jobs;
    private final @Nullable Tasks tasks;
    private final @Nullable String defaultOwner;
    private final @Nullable Origin origin;
    private final boolean waits;

    private Submission(
            List<JobSpec> jobs,
            @Nullable Tasks tasks,
            @Nullable String defaultOwner,
            @Nullable Origin origin,
            boolean waits) {
        this.origin = origin;
        this.jobs = jobs;
        this.tasks = tasks;
        this.defaultOwner = defaultOwner;
        this.waits = waits;
    }

    public static Submission of(JobSpec job) {
        return of(List.of(job));
    }

    /** They may be for several pools. */
    public static Submission of(List<JobSpec> jobs) {
        return new Submission(jobs.stream().map(Submission::named).toList(), null, null, null, false);
    }

    /** A job for each task. The pattern's id is the array's, and also the jobs' kind unless it has one. */
    public static Submission ofArray(JobSpec pattern, Tasks tasks) {
        int given = pattern.scheduling().throttle();
        if (given != 0 && tasks.throttle() != 0 && given != tasks.throttle()) {
            throw new IllegalArgumentException(
                    "the array is given two throttles, " + tasks.throttle() + " and " + given);
        }
        JobSpec throttled = pattern.toBuilder()
                .scheduling(pattern.scheduling().toBuilder()
                        .throttle(given != 0 ? given : tasks.throttle())
                        .build())
                .build();
        return new Submission(List.of(named(throttled)), tasks, null, null, false);
    }

    /** A random id is short enough to type, and has 64 random bits. */
    private static JobSpec named(JobSpec job) {
        return job.id() != null
                ? job
                : job.toBuilder()
                        .id(HexFormat.of().toHexDigits(Ids.RANDOM.nextLong()))
                        .build();
    }

    /** For the jobs that name none. */
    public Submission withDefaultOwner(@Nullable String owner) {
        return new Submission(jobs, tasks, owner, origin, waits);
    }

    public Submission from(@Nullable Origin place) {
        return new Submission(jobs, tasks, defaultOwner, place, waits);
    }

    /** Has the submit return only once the jobs have ended. */
    public Submission andWait() {
        return new Submission(jobs, tasks, defaultOwner, origin, true);
    }

    /** For an array, its pattern. */
    public List<JobSpec> jobs() {
        return jobs;
    }

    /** Of the jobs, or of the array. */
    public List<String> ids() {
        return jobs.stream().map(job -> requireNonNull(job.id())).toList();
    }

    /** Null unless it is an array. */
    public @Nullable Tasks tasks() {
        return tasks;
    }

    public @Nullable String defaultOwner() {
        return defaultOwner;
    }

    public @Nullable Origin origin() {
        return origin;
    }

    public boolean waits() {
        return waits;
    }
}
