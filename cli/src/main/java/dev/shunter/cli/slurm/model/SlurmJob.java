package dev.shunter.cli.slurm.model;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobReason;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Needs;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.cli.slurm.text.Sizes;
import dev.shunter.scheduler.WorkerNames;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A job as Slurm's commands show it. One that has no number goes by its id.
 *
 * @param info its own, or that of a waiting task that is like it
 * @param base its array's id, or its own
 * @param task -1 outside an array
 */
public record SlurmJob(JobInfo info, String base, int task) {
    // The labels that sbatch gives a job, besides its name.
    public static final String ACCOUNT = "account";
    public static final String COMMENT = "comment";
    public static final String CPUS_PER_TASK = "cpus_per_task";
    public static final String DEPENDENCY = "dependency";
    public static final String IGNORED = "ignored";
    public static final String QOS = "qos";
    public static final String TASKS = "tasks";
    public static final String WCKEY = "wckey";

    public static final Comparator<SlurmJob> BY_NUMBER = Comparator.<SlurmJob>comparingInt(job -> job.base.length())
            .thenComparing(SlurmJob::base)
            .thenComparingInt(SlurmJob::task)
            .thenComparing(job -> job.info.pool());

    private static final int SIGNALLED = 128;

    /** All that an entry of a list stands for. */
    static Stream<SlurmJob> all(JobInfo info) {
        String array = info.array();
        Tasks alike = info.alike();
        int task = array == null ? -1 : Tasks.numberOf(info.id(), array);
        String base = array != null && task >= 0 ? array : info.id();
        return alike == null
                ? Stream.of(new SlurmJob(info, base, task))
                : IntStream.range(0, alike.size()).mapToObj(i -> new SlurmJob(info, base, alike.number(i)));
    }

    public boolean isTask() {
        return task >= 0;
    }

    public JobSpec spec() {
        return requireNonNull(info.spec());
    }

    public String id() {
        return isTask() && Numbering.parse(base) != null ? base + "_" + task : idInShunter();
    }

    public String idInShunter() {
        return isTask() ? base + "." + task : base;
    }

    /** A task's own number, or else its id. */
    public String number() {
        Numbering numbering = spec().numbering();
        return isTask() && numbering != null ? Long.toString(numbering.numberOf(Long.parseLong(base), task)) : id();
    }

    public State state() {
        return State.of(info);
    }

    public String name() {
        return label(
                JobSpec.NAME,
                spec().numbering() != null
                        ? ""
                        : requireNonNullElse(spec().scheduling().kind(), base));
    }

    public String label(String name, String otherwise) {
        return spec().labels().getOrDefault(name, otherwise);
    }

    public String user() {
        return requireNonNullElse(spec().scheduling().owner(), "nobody");
    }

    /** Empty if it has not started. */
    public String node() {
        return info.machine() == null ? "" : WorkerNames.ofSlot(info.machine());
    }

    public Duration elapsed() {
        return requireNonNullElse(info.runTime(), Duration.ZERO);
    }

    public @Nullable Duration limit() {
        return spec().scheduling().timeLimit();
    }

    /** As it was, or as it is expected. */
    public @Nullable Instant start() {
        Instant begin = spec().scheduling().begin();
        if (!info.state().isWaiting()) {
            return info.startedAt();
        }
        return info.expectedStart() == null && begin != null && begin.isAfter(now()) ? begin : info.expectedStart();
    }

    /** As it was, or the latest that it can be. */
    public @Nullable Instant end() {
        Instant start = start();
        Duration limit = limit();
        return info.endedAt() != null || start == null || limit == null ? info.endedAt() : start.plus(limit);
    }

    /** By the cluster's clock. */
    private Instant now() {
        return info.submittedAt().plus(info.age());
    }

    /** The status and the signal. A worker reports a signal as 128 more, so it shows only where the worker sent it. */
    public String exitCode() {
        int status = requireNonNullElse(info.exitStatus(), info.state() == JobState.FAILED ? 1 : 0);
        return switch (state()) {
            case OUT_OF_MEMORY -> "0:125";
            case CANCELLED, TIMEOUT -> status > SIGNALLED ? "0:" + (status - SIGNALLED) : status + ":0";
            default -> status + ":0";
        };
    }

    public String reason() {

        return switch (state()) {
            case PENDING -> reasonToWait();
            case FAILED -> info.reason() == null ? "NonZeroExitCode" : "JobLaunchFailure";
            case CANCELLED -> info.reason() == JobReason.DEPENDENCY_FAILED ? "DependencyNeverSatisfied" : "None";
            case TIMEOUT -> "TimeLimit";
            case NODE_FAIL -> "NodeDown";
            case OUT_OF_MEMORY -> "OutOfMemory";
            default -> "None";
        };
    }

    private String reasonToWait() {
        Instant begin = spec().scheduling().begin();
        if (spec().scheduling().hold()) {
            return "JobHeldUser";
        } else if (waitsForOthers()) {
            return "Dependency";
        } else if (begin != null && begin.isAfter(now())) {
            return "BeginTime";
        } else if (info.reason() == JobReason.THROTTLE) {
            return "JobArrayTaskLimit";
        } else if (info.reason() == JobReason.OWNER_CAP) {
            return "AssociationResourceLimit";
        }
        return info.state() == JobState.HELD ? "ReqNodeNotAvail" : "Resources";
    }

    private boolean waitsForOthers() {
        return info.reason() == JobReason.DEPENDENCY || info.reason() == JobReason.SINGLETON;
    }

    public String dependency() {
        return waitsForOthers() ? label(DEPENDENCY, "(null)") : "(null)";
    }

    public String features() {
        return spec().needs().classes().isEmpty()
                ? "(null)"
                : String.join("|", spec().needs().classes());
    }

    public String tres() {
        Needs needs = spec().needs();
        return "cpu=" + needs.slots() + (needs.gpus() > 0 ? ",gres/gpu=" + needs.gpus() : "")
                + (needs.memory() > 0 ? ",mem=" + Sizes.write(needs.memory()) : "") + ",node=1";
    }

    public String directory() {
        return requireNonNullElse(spec().launch().directory(), "");
    }

    public String command() {
        return String.join(" ", spec().launch().arguments());
    }

    /** The path of its output, or of its errors. Empty if that is no file. */
    public String file(boolean errors) {
        return requireNonNullElse((isTask() ? info.asTask(task) : info).outputFile(errors), "");
    }
}
