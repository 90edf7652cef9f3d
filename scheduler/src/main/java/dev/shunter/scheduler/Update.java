package dev.shunter.scheduler;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A change to a job of a live pool. What is null stays as it is. {@link JobLaunch}, {@link JobNeeds} and {@link Ties} explain the parts.
 *
 * @param classes those that can run it, or none for any
 * @param resources those whose amounts are to change. 0 is for none
 */
public record Update(
        @Nullable Long timeLimit,
        @Nullable Integer retries,
        @Nullable Integer slots,
        @Nullable List<String> classes,
        @Nullable Integer throttle,
        @Nullable Boolean hold,
        @Nullable Long begin,
        Map<String, Long> resources)
        implements Change {
    public static final Update NONE = new Update(null, null, null, null, null, null, null, Map.of());

    public Update {
        classes = classes == null ? null : List.copyOf(new TreeSet<>(classes));
        resources = Map.copyOf(resources);
        if (classes != null) {
            classes.forEach(name -> Limits.checkName("a class's name", name));
        }
        // Each of these refuses what no job may have.
        JobLaunch unusedLaunch = new JobLaunch(
                List.of(),
                requireNonNullElse(retries, 0),
                requireNonNullElse(timeLimit, 0L),
                JobLaunch.DEFAULT_MAX_LOST_WORKERS,
                Map.of());
        JobNeeds unusedNeeds = JobNeeds.of(requireNonNullElse(slots, 1)).with(Resources.of(resources));
        Ties.checkThrottle(requireNonNullElse(throttle, 0));
        Ties.checkBegin(requireNonNullElse(begin, 0L));
    }

    public static Update ofTimeLimit(@Nullable Long timeLimit) {
        return new Update(timeLimit, null, null, null, null, null, null, Map.of());
    }

    public static Update ofMemory(long bytes) {
        return new Update(null, null, null, null, null, null, null, Map.of(Resources.MEMORY, bytes));
    }

    public static Update ofThrottle(@Nullable Integer throttle) {
        return new Update(null, null, null, null, throttle, null, null, Map.of());
    }

    public static Update ofHold(boolean hold) {
        return new Update(null, null, null, null, null, hold, null, Map.of());
    }

    /** Whether a running job can take all of it. */
    public boolean isOnlyTimeLimit() {
        return equals(ofTimeLimit(timeLimit));
    }

    /** Throws {@link Refusal} if the job cannot be changed so. */
    public Job applyTo(Job job) {
        JobLaunch launch = job.launch();
        Traits traits = job.traits();
        return new Job(
                job.id(),
                job.release(),
                job.weight(),
                classes == null ? job.times() : on(classes, job.times()),
                job.scv(),
                timeLimit == null && retries == null
                        ? launch
                        : new JobLaunch(
                                launch.arguments(),
                                requireNonNullElse(retries, launch.retries()),
                                requireNonNullElse(timeLimit, launch.timeLimit()),
                                launch.maxLostWorkers(),
                                launch.settings()),
                slots == null && resources.isEmpty() ? traits : traits.withNeeds(applyTo(traits.needs())),
                throttle == null && hold == null && begin == null ? job.ties() : applyTo(job.ties()));
    }

    JobNeeds applyTo(JobNeeds needs) {
        try {
            return new JobNeeds(
                    requireNonNullElse(slots, needs.slots()),
                    needs.abilities(),
                    needs.resources().with(resources),
                    needs.user(),
                    needs.workers());
        } catch (IllegalArgumentException e) {
            throw new Refusal(Refusal.Reason.INVALID, String.valueOf(e.getMessage()));
        }
    }

    private Ties applyTo(Ties ties) {
        if (throttle != null && ties.array() == null) {
            throw new Refusal(Refusal.Reason.INVALID, "only an array has a throttle");
        }

        return ties.withSteering(
                requireNonNullElse(throttle, ties.throttle()),
                requireNonNullElse(hold, ties.hold()),
                requireNonNullElse(begin, ties.begin()));
    }

    /** A class that the job gave no time for gets the one that all the others have. */
    private static RunTimes on(List<String> classes, RunTimes times) {
        if (!times.isKnown()) {
            return RunTimes.unknown(classes);
        }
        long[] given = LongStream.concat(
                        times.classes().stream().mapToLong(times::expected), LongStream.of(times.otherwise()))
                .filter(time -> time != RunTimes.CANNOT_RUN)
                .distinct()
                .toArray();
        if (given.length > 1
                && !(classes.isEmpty() ? !times.isFixed() : classes.stream().allMatch(times::allows))) {
            throw new Refusal(
                    Refusal.Reason.INVALID,
                    "the job gives a time for each of its classes, so it can only be kept to some of those");
        }
        if (classes.isEmpty()) {
            return times.isFixed() ? RunTimes.onAnyClass(given[0]) : times;
        }
        long[] expected = classes.stream()
                .mapToLong(name -> times.allows(name) ? times.expected(name) : given[0])
                .toArray();
        return new RunTimes(classes, expected, expected);
    }
}
