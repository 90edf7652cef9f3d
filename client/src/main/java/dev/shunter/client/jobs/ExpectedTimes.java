package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.records.ListedJob;
import dev.shunter.schemas.ClassEstimate;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.KindEstimate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How long listed jobs are likely to run, by what they say or by what their pool has published of its learning. */
final class ExpectedTimes {
    static final long UNKNOWN = 0;

    /** However short a job is, its slot waits about this long for the next. */
    private static final long SHORTEST = 25_000;
    /** About three years, so that sums fit. */
    private static final long LONGEST = 100_000_000_000_000L;

    private record Key(@Nullable String kind, @Nullable String owner) {}

    private final Map<Key, KindEstimate> learnt = new HashMap<>();
    private final double usualTimePerUnit;

    ExpectedTimes(List<KindEstimate> estimates) {
        estimates.forEach(estimate -> learnt.put(new Key(estimate.getKind(), estimate.getOwner()), estimate));
        usualTimePerUnit = mean(estimates.stream().flatMap(estimate -> estimate.getClasses().stream()));
    }

    static boolean areGiven(JobSubmission job) {
        return job.getAnyTime() != null || !job.getTime().isEmpty();
    }

    static boolean mayRunOn(JobSubmission job, String machineClass) {
        return job.getTime().isEmpty()
                ? job.getClasses().isEmpty() || job.getClasses().contains(machineClass)
                : job.getAnyTime() != null || job.getTime().containsKey(machineClass);
    }

    /** In microseconds, or {@link #UNKNOWN}. */
    long of(ListedJob job, String machineClass) {
        JobSubmission request = requireNonNull(job.request());
        Long given = request.getTime().getOrDefault(machineClass, request.getAnyTime());
        Long rest = job.resumed() > 0 ? job.status().getExpectedTime() : null;
        double time;
        if (rest != null) {
            time = rest;
        } else if (given != null) {
            time = Math.max(1, given);
        } else {
            time = learnt(job, request, machineClass);
        }
        return time == 0 ? UNKNOWN : Math.min(limitOf(request), (long) Math.max(SHORTEST, Math.min(LONGEST, time)));
    }

    static long limitOf(JobSubmission job) {
        return requireNonNullElse(job.getTimeLimit(), Long.MAX_VALUE);
    }

    /** A job's own record has the estimate only as it was at the job's last event. */
    private double learnt(ListedJob job, JobSubmission request, String machineClass) {
        KindEstimate kind = learnt.get(new Key(request.getKind(), request.getOwner()));
        if (kind == null) {
            Long listed = job.status().getExpectedTime();
            return listed != null ? listed : usualTimePerUnit * request.getSize() * 1e6;
        }
        double here = mean(
                kind.getClasses().stream().filter(on -> on.getMachineClass().equals(machineClass)));
        return (here > 0 ? here : mean(kind.getClasses().stream())) * request.getSize() * 1e6;
    }

    /** The geometric one, or 0 if there are none. */
    private static double mean(Stream<ClassEstimate> estimates) {
        return Math.exp(estimates
                .mapToDouble(on -> Math.log(Math.max(Double.MIN_NORMAL, on.getTimePerUnit())))
                .average()
                .orElse(Double.NEGATIVE_INFINITY));
    }
}
