package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.client.Json;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.schemas.ArrayProgress;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.Lack;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.Text;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A job as lists show it, at this moment. */
public record JobSummary(JobStatus job, PoolStatus pool, Instant now) {
    /** A run is far past its estimate at this many times as long, and this much longer. */
    private static final int OVERRUN_FACTOR = 3;

    private static final double OVERRUN_SECONDS = 10;

    /** The seconds since it was submitted. */
    public double age() {
        return seconds(job.getSubmittedAt(), now);
    }

    /** Of this attempt so far, in seconds, or null if that has not started. */
    public @Nullable Double runTime() {
        return job.getStartedAt() == null
                ? null
                : seconds(job.getStartedAt(), requireNonNullElse(job.getEndedAt(), now));
    }

    public boolean isOverdue() {
        Double ran = runTime();
        return ran != null
                && job.getEndedAt() == null
                && job.getExpectedTime() != null
                && ran
                        > Math.max(
                                OVERRUN_FACTOR * job.getExpectedTime() / 1e6,
                                job.getExpectedTime() / 1e6 + OVERRUN_SECONDS);
    }

    /** Why it waits, or why the router ended it, or null. */
    public @Nullable String why() {
        List<String> awaits = job.getAwaits();
        if (!awaits.isEmpty()) {
            return "comes after " + Text.list(awaits);
        }
        JobRequest request = job.getRequest();
        if (job.getState().equals("held") && request != null) {
            List<String> classes = request.getAnyTime() != null
                    ? List.of()
                    : request.getTime().isEmpty()
                            ? request.getClasses()
                            : List.copyOf(new TreeSet<>(request.getTime().keySet()));
            return "needs " + PoolReport.describe(new Lack(classes, request.getSlots(), 1));
        }
        if (!job.getState().equals("queued")) {
            return job.getReason();
        }
        if (job.getEarliestStart() != null && job.getEarliestStart().isAfter(now)) {
            return "the policy lets it start in " + (long) Math.ceil(seconds(now, job.getEarliestStart())) + " s";
        }
        return job.getMachine() == null
                ? "waits for another queue"
                : (pool.getSettings().getPolicy().equals("auto")
                                ? "waits for room on class "
                                : "waits for its turn on ")
                        + job.getMachine();
    }

    public @Nullable String owner() {
        return ofRequest(JobRequest::getOwner);
    }

    public @Nullable String kind() {
        return ofRequest(JobRequest::getKind);
    }

    /** Null for a job that ended under release 1, like its owner and kind. */
    public @Nullable List<String> arguments() {
        return ofRequest(JobRequest::getArgs);
    }

    /** Where it runs or ran, or null. */
    public @Nullable String machine() {
        return job.getStartedAt() == null ? null : job.getMachine();
    }

    public Map<String, @Nullable Object> toJson() {
        return Json.object(
                "pool",
                job.getPool(),
                "job",
                job.getJob(),
                "state",
                job.getState(),
                "array",
                JobStates.arrayOf(job),
                "owner",
                owner(),
                "kind",
                kind(),
                "args",
                arguments(),
                "weight",
                ofRequest(request -> request.getWeight() / 1e6),
                "slots",
                ofRequest(JobRequest::getSlots),
                "attempt",
                job.getAttempt(),
                "machine",
                machine(),
                "submitted_at",
                unix(job.getSubmittedAt()),
                "started_at",
                unix(job.getStartedAt()),
                "ended_at",
                unix(job.getEndedAt()),
                "age",
                age(),
                "run_time",
                runTime(),
                "expected_time",
                job.getExpectedTime() == null ? null : job.getExpectedTime() / 1e6,
                "overdue",
                isOverdue(),
                "exit_status",
                job.getExitStatus(),
                "why",
                why());
    }

    public static Map<String, @Nullable Object> toJson(ArrayProgress array) {
        return Json.object(
                "array",
                array.getArray(),
                "size",
                JobStates.size(array),
                "accepted",
                array.getAccepted(),
                "succeeded",
                array.getSucceeded(),
                "failed",
                array.getFailed(),
                "cancelled",
                array.getCancelled());
    }

    private <T> @Nullable T ofRequest(Function<JobRequest, T> field) {
        return job.getRequest() == null ? null : field.apply(job.getRequest());
    }

    private static @Nullable Double unix(@Nullable Instant time) {
        return time == null ? null : time.toEpochMilli() / 1e3;
    }

    private static double seconds(Instant from, Instant to) {
        return Math.max(0, to.toEpochMilli() - from.toEpochMilli()) / 1e3;
    }
}
