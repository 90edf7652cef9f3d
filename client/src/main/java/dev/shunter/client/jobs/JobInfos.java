package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.client.events.EventLines;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.records.ListedJob;
import dev.shunter.records.ResourceRecords;
import dev.shunter.scheduler.HoldReason;
import dev.shunter.scheduler.Needs;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.OwnerStatus;
import dev.shunter.schemas.QueueStatus;
import dev.shunter.schemas.RunUsage;
import dev.shunter.schemas.StopDetails;
import dev.shunter.schemas.Text;
import dev.shunter.text.Figures;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Listed jobs as the client interface gives them. */
public final class JobInfos {
    /** A run is far past its estimate at this many times as long, and this much longer. */
    private static final int OVERRUN_FACTOR = 3;

    private static final Duration OVERRUN = Duration.ofSeconds(10);

    private static final String NO_PROGRAM = ", on a worker with no program";

    private JobInfos() {}

    public static JobInfo of(ListedJob job, PoolReport pool, Outlook outlook, Instant now) {
        return of(job, pool, outlook, now, null);
    }

    static JobInfo of(ListedJob job, PoolReport pool, Outlook outlook, Instant now, @Nullable Tasks alike) {
        JobStatus status = job.status();
        Duration ran = status.getStartedAt() == null
                ? null
                : between(status.getStartedAt(), requireNonNullElse(status.getEndedAt(), now));
        Duration expected = status.getExpectedTime() == null ? null : JobSpecs.duration(status.getExpectedTime());
        boolean overdue = ran != null
                && expected != null
                && !job.hasEnded()
                && ran.compareTo(expected.multipliedBy(OVERRUN_FACTOR)) > 0
                && ran.compareTo(expected.plus(OVERRUN)) > 0;
        JobSubmission request = job.request();
        return new JobInfo(
                status.getPool(),
                job.id(),
                job.state(),
                job.array(),
                request == null ? null : JobSpecs.of(request),
                status.getAttempt(),
                status.getStartedAt() == null ? null : status.getMachine(),
                status.getSubmittedAt(),
                status.getStartedAt(),
                status.getEndedAt(),
                between(status.getSubmittedAt(), now),
                ran,
                expected,
                overdue,
                status.getExitStatus(),
                why(job, pool, outlook, now),
                job.state().isWaiting() ? outlook.start(job.id()) : null,
                job.hasEnded() ? null : outlook.end(job.id()),
                job.hasEnded() ? null : outlook.endOfArray(job.array()),
                usage(job.usage()),
                job.resumed(),
                alike);
    }

    private static JobInfo.@Nullable Usage usage(@Nullable RunUsage used) {
        return used == null
                ? null
                : new JobInfo.Usage(used.getPeakMemory(), JobSpecs.duration(used.getCpuTime()), used.getOutOfMemory());
    }

    private static @Nullable String why(ListedJob job, PoolReport pool, Outlook outlook, Instant now) {
        JobStatus status = job.status();
        JobSubmission request = job.request();
        StopDetails stop = job.stop();
        if (stop != null && stop.getReason() != null && job.state() == JobState.RUNNING) {
            return "is being stopped " + EventLines.cause(stop);
        }
        if (!status.getAwaits().isEmpty()) {
            return "comes after "
                    + (request != null && request.getAfterFailure().containsAll(status.getAwaits())
                            ? "a failure of "
                            : "")
                    + Text.list(status.getAwaits())
                    + (request != null && request.getHold() ? ", and is " + ListedJob.inWords(HoldReason.USER) : "");
        }
        HoldReason reason = job.holdReason();
        if (reason == HoldReason.THROTTLE) {
            return "its array is throttled to " + outlook.throttleOf(job) + " at once";
        } else if (reason == HoldReason.BEGIN && request != null) {
            return "may begin in " + Figures.brief(Figures.inSeconds(between(now, request.getBegin())));
        } else if (reason != null) {
            return status.getReason();
        }
        if (job.state() == JobState.HELD && request != null) {
            List<String> classes = request.getAnyTime() != null
                    ? List.of()
                    : request.getTime().isEmpty()
                            ? request.getClasses()
                            : List.copyOf(new TreeSet<>(request.getTime().keySet()));
            Needs needs = Needs.of(request.getSlots()).with(ResourceRecords.of(request));
            String shortfall = needs.resources().isEmpty() ? null : pool.shortfall(classes, needs);
            LaunchSettings launch = new LaunchSettings(request.getLaunch());
            String worker = workerFor(launch.isCommand(), launch.ordinaryUser());
            if (worker.isEmpty() && request.getResumable()) {
                worker = ", on a worker that can stop jobs";
            }
            return "needs " + PoolReport.describe(classes, needs) + (shortfall != null ? "; " + shortfall : worker);
        }
        if (job.state() != JobState.QUEUED) {
            return status.getReason();
        }
        if (status.getEarliestStart() != null && status.getEarliestStart().isAfter(now)) {
            return "the policy lets it start in "
                    + (between(now, status.getEarliestStart()).toMillis() + 999) / 1000 + " s";
        }
        OwnerStatus owner = pool.isSharedFairly() ? pool.owner(job.owner()) : null;
        if (owner != null
                && owner.getCap() != null
                && request != null
                && owner.getSlots() + request.getSlots() > owner.getCap()) {
            return "its owner is capped at " + Figures.count(owner.getCap(), "slot") + ", and holds "
                    + owner.getSlots();
        }
        if (status.getMachine() == null) {
            return "waits for another queue";
        }
        QueueStatus queue = pool.queue(status.getMachine());
        String reserved = queue == null ? null : queue.getReservedJob();
        int ahead = outlook.ahead(job.id());
        return (pool.status().getSettings().getPolicy().equals("auto")
                        ? "waits for room on class "
                        : "waits for its turn on ")
                + status.getMachine()
                + (request == null || ResourceRecords.of(request).isEmpty()
                        ? ""
                        : " with "
                                + Needs.of(request.getSlots())
                                        .with(ResourceRecords.of(request))
                                        .describe())
                + (reserved == null
                        ? ""
                        : reserved.equals(job.id())
                                ? ", where it has a reservation"
                                : ", where job " + reserved + " has a reservation")
                + (owner != null && owner.getBehindIn().contains(status.getMachine())
                        ? ", behind owners who have had less of their share"
                        : "")
                + (ahead == 0 ? "" : ", with " + Figures.count(ahead, "job") + " ahead");
    }

    /** What a held job needs of a worker besides room, in words that follow that. It may be empty. */
    public static String workerFor(boolean isCommand, @Nullable String ordinaryUser) {
        String program = isCommand ? NO_PROGRAM : "";
        return ordinaryUser == null
                ? program
                : program + "; a job of " + ordinaryUser + " needs a worker that was started by " + ordinaryUser
                        + ", or with --as-submitter or --run-for-everyone";
    }

    private static Duration between(Instant from, Instant to) {
        return Duration.ofMillis(Math.max(0, to.toEpochMilli() - from.toEpochMilli()));
    }
}
