package dev.shunter.streams;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Launch;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Offer;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.Join;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.OpenPool;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Tick;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Turns input records into the scheduler's terms. What those do not allow becomes a {@link Refusal}. */
final class Translator {
    private static final int MAX_SHARED = 1000;
    private static final int MAX_SHARED_CLASSES = 64;
    private static final int OUTPUT_CHARS = 4096;

    /** Most jobs name the same classes, and a million copies of that list would fill the heap. */
    private final Map<List<String>, List<String>> sharedClasses = new HashMap<>();

    Job replayJob(SubmitJob job, Envelope envelope) {
        if (job.getRelease() == null) {
            throw new Refusal(Refusal.Reason.WRONG_MODE, "a job for a replay pool needs a release");
        }
        return job(job, envelope, job.getRelease());
    }

    Job liveJob(SubmitJob job, Envelope envelope, long now) {
        if (job.getRelease() != null) {
            throw new Refusal(
                    Refusal.Reason.WRONG_MODE, "a live pool releases a job as it takes it; leave the release out");
        }
        return job(job, envelope, now);
    }

    private Job job(SubmitJob job, Envelope envelope, long release) {
        return valid(() -> {
            String id = job.getJob() != null ? job.getJob() : "auto-" + envelope.partition() + "-" + envelope.offset();
            Long timeLimit = job.getTimeLimit();
            if (timeLimit != null && timeLimit == 0) {
                throw new IllegalArgumentException("the time limit must be above 0; leave it out for none");
            }
            Launch launch = job.getArgs().isEmpty() && job.getRetries() == 0 && timeLimit == null
                    ? Launch.PLAIN
                    : new Launch(job.getArgs(), job.getRetries(), timeLimit == null ? 0 : timeLimit);
            return new Job(id, release, job.getWeight(), times(job), job.getScv(), launch);
        });
    }

    static Offer offer(Join join) {
        return valid(() -> new Offer(join.getWorker(), join.getMachineClass(), join.getMachines(), join.getAgain()));
    }

    static Result result(Finished report) {
        String output = report.getOutput();
        return new Result(
                Result.Kind.valueOf(report.getOutcome().name()),
                report.getExitStatus(),
                output.substring(Math.max(0, output.length() - OUTPUT_CHARS)));
    }

    private RunTimes times(SubmitJob job) {
        String[] names = job.getTime().keySet().toArray(String[]::new);
        Arrays.sort(names);
        List<String> classes = share(List.of(names));
        if (!job.getActual().isEmpty()
                && !job.getTime().keySet().containsAll(job.getActual().keySet())) {
            throw new IllegalArgumentException("a class has an actual time but no expected one");
        }
        long[] expected = new long[names.length];
        long[] actual = new long[names.length];
        for (int i = 0; i < names.length; i++) {
            expected[i] = requireNonNull(job.getTime().get(names[i]));
            actual[i] = job.getActual().getOrDefault(names[i], expected[i]);
            if (expected[i] < 0 || actual[i] < 0) {
                throw new IllegalArgumentException("the time on '" + names[i] + "' is negative");
            }
        }
        return new RunTimes(classes, expected, actual);
    }

    List<String> share(List<String> classes) {
        List<String> shared = sharedClasses.get(classes);
        if (shared == null) {
            classes.forEach(name -> Limits.checkName("a class's name", name));
            if (sharedClasses.size() >= (classes.size() > MAX_SHARED_CLASSES ? 8 : MAX_SHARED)) {
                sharedClasses.clear();
            }
            shared = List.copyOf(classes);
            sharedClasses.put(shared, shared);
        }
        return shared;
    }

    static long time(Tick tick) {
        if (tick.getTime() < 0 || tick.getTime() > Limits.RELEASE) {
            throw new Refusal(
                    Refusal.Reason.INVALID, "a tick's time must be from 0 to " + Quantities.format(Limits.RELEASE));
        }
        return tick.getTime();
    }

    static PoolSettings settings(OpenPool request) {
        boolean live = request.getMode() != Mode.REPLAY;
        Policy usual = live ? Policy.ADAPTIVE : Policy.PAPER;
        return valid(() -> new PoolSettings(
                live,
                request.getPolicy() == null ? usual : Policy.labelled(Text.excerpt(request.getPolicy())),
                request.getC() == null ? ReleaseFactor.TWO_THIRDS : ReleaseFactor.parse(request.getC()),
                requireNonNullElse(request.getLease(), PoolSettings.DEFAULT_LEASE),
                requireNonNullElse(request.getMaxJobs(), PoolSettings.DEFAULT_MAX_JOBS)));
    }

    static List<MachineGroup> machines(OpenPool request) {
        if (request.getMode() != Mode.REPLAY) {
            if (!request.getMachines().isEmpty()) {
                throw new Refusal(Refusal.Reason.WRONG_MODE, "a live pool gets its machines from workers");
            }
            return List.of();
        }
        return valid(() -> MachineGroup.checkPool(request.getMachines().stream()
                .map(group -> new MachineGroup(group.getMachineClass(), group.getCount()))
                .toList()));
    }

    private static <T> T valid(Supplier<T> translation) {
        try {
            return translation.get();
        } catch (IllegalArgumentException e) {
            throw new Refusal(Refusal.Reason.INVALID, String.valueOf(e.getMessage()));
        }
    }
}
