package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.JobReason;
import dev.shunter.api.jobs.JobState;
import dev.shunter.client.events.EventLines;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.records.JobRecords;
import dev.shunter.records.ListedJob;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.OwnerStatus;
import dev.shunter.schemas.QueueStatus;
import dev.shunter.schemas.StopDetails;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.WorkerPause;
import dev.shunter.text.Figures;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Why a job stands where it does.
 *
 * @param reason for programs. Null while a job is being stopped
 * @param words for people
 */
public record Why(@Nullable JobReason reason, String words) {
    private static final String NO_PROGRAM = ", and it must be a command worker";

    /** Null if there is nothing to explain. */
    static @Nullable Why of(ListedJob job, PoolReport pool, Outlook outlook, Instant now) {
        JobStatus status = job.status();
        JobSubmission request = job.request();
        StopDetails stop = job.stop();
        if (stop != null && stop.getReason() != null && job.state() == JobState.RUNNING) {
            return new Why(null, "is being stopped " + EventLines.cause(stop));
        } else if (!status.getAwaits().isEmpty()) {
            boolean failure = request != null && request.getAfterFailure().containsAll(status.getAwaits());
            boolean held = request != null && request.getHold();
            boolean start = request != null && request.getAfterStart().containsAll(status.getAwaits());
            return new Why(
                    JobReason.DEPENDENCY,
                    "comes after " + (failure ? "a failure of " : "") + (start ? "the start of " : "")
                            + Text.list(status.getAwaits()) + (held ? ", and is held until it is released" : ""));
        } else if (job.reason() == JobReason.THROTTLE) {
            return new Why(JobReason.THROTTLE, "its array is throttled to " + outlook.throttleOf(job) + " at once");
        } else if (job.reason() == JobReason.BEGIN && request != null) {
            return new Why(
                    JobReason.BEGIN,
                    "may begin in " + Figures.brief(Figures.inSeconds(JobInfos.between(now, request.getBegin()))));
        } else if (status.getReason() != null) {
            return new Why(job.reason(), status.getReason());
        } else if (job.state() == JobState.HELD && request != null) {
            return new Why(JobReason.NO_WORKER, lack(request, pool));
        }
        return job.state() == JobState.QUEUED && request != null ? queued(job, request, pool, outlook, now) : null;
    }

    private static String lack(JobSubmission request, PoolReport pool) {
        List<String> classes = List.of();
        if (request.getAnyTime() == null) {
            classes = request.getTime().isEmpty()
                    ? request.getClasses()
                    : List.copyOf(new TreeSet<>(request.getTime().keySet()));
        }
        JobNeeds needs = JobRecords.needs(request);
        String shortfall = needs.resources().isEmpty() ? null : pool.shortfall(classes, needs);
        LaunchSettings launch = new LaunchSettings(request.getLaunch());
        String worker = workerFor(launch.isCommand(), launch.ordinaryUser());
        if (worker.isEmpty() && request.getResumable()) {
            worker = ", and it must be able to stop jobs";
        }
        List<String> absent = pool.absences(needs.workers());
        String cause = shortfall != null ? "; " + shortfall : worker;
        if (!absent.isEmpty()) {
            cause = (shortfall != null ? cause : "") + "; " + Text.list(absent);
        } else if (needs.choosesWorkers() && !pool.offers(needs.workers())) {
            cause = "; no such worker is taking jobs";
        }
        return "needs " + PoolReport.describe(classes, needs) + cause;
    }

    private static Why queued(ListedJob job, JobSubmission request, PoolReport pool, Outlook outlook, Instant now) {
        Instant earliest = job.status().getEarliestStart();
        String place = job.status().getMachine();
        OwnerStatus owner = pool.isSharedFairly() ? pool.owner(job.owner()) : null;
        Integer gpuCap = pool.facts().getGpuCaps().get(requireNonNullElse(job.owner(), ""));
        long gpus = pool.facts().getGpusHeld().getOrDefault(requireNonNullElse(job.owner(), ""), 0L);
        if (earliest != null && earliest.isAfter(now)) {
            return new Why(
                    JobReason.QUEUE,
                    "the policy lets it start in "
                            + (JobInfos.between(now, earliest).toMillis() + 999) / 1000 + " s");
        } else if (owner != null && owner.getCap() != null && owner.getSlots() + request.getSlots() > owner.getCap()) {
            return new Why(
                    JobReason.OWNER_CAP,
                    "its owner is capped at " + Figures.count(owner.getCap(), "slot") + ", and holds "
                            + owner.getSlots());
        } else if (owner != null && request.getGpus() > 0 && gpuCap != null && gpus + request.getGpus() > gpuCap) {
            return new Why(
                    JobReason.OWNER_CAP,
                    "its owner is capped at " + Figures.count(gpuCap, "GPU") + ", and holds " + gpus);
        } else if (place == null) {
            return new Why(JobReason.QUEUE, "waits for another queue");
        }
        boolean auto = pool.status().getSettings().getPolicy().equals(Policy.AUTO.label());
        JobNeeds needs = JobRecords.needs(request);
        StringBuilder words = new StringBuilder(auto ? "waits for room on " : "waits for its turn on ");
        if (auto && needs.choosesWorkers()) {
            words.append(PoolReport.describe(List.of(), JobNeeds.ONE_SLOT.with(needs.workers())));
        } else {
            words.append(auto ? "class " : "").append(place);
        }
        if (!needs.resources().isEmpty()) {
            words.append(" with ").append(needs.describe());
        }
        QueueStatus queue = pool.queue(place);
        String reserved = queue == null ? null : queue.getReservedJob();
        if (reserved != null
                && needs.workers()
                        .allows(WorkerNames.ofSlot(
                                requireNonNullElse(requireNonNull(queue).getReservedMachine(), "")))) {
            words.append(", where ")
                    .append(reserved.equals(job.id()) ? "it" : "job " + reserved)
                    .append(" has a reservation");
        }
        if (owner != null && owner.getBehindIn().contains(place)) {
            words.append(", behind owners who have had less of their share");
        }
        int ahead = outlook.ahead(job.id());
        if (ahead > 0) {
            words.append(", with ").append(Figures.count(ahead, "job")).append(" ahead");
        }
        List<String> pausing = pausingTooSoon(job, request, pool, now);
        if (!pausing.isEmpty()) {
            words.append("; it would not end before the pause of ").append(Text.list(pausing));
        }
        return new Why(JobReason.QUEUE, words.toString());
    }

    private static List<String> pausingTooSoon(ListedJob job, JobSubmission request, PoolReport pool, Instant now) {
        Instant end = now.plus(
                requireNonNullElse(
                        request.getTimeLimit(), requireNonNullElse(job.status().getExpectedTime(), 0L)),
                ChronoUnit.MICROS);
        WorkerNames chosen = JobRecords.needs(request).workers();
        return pool.facts().getPauses().stream()
                .filter(pause -> !pause.getBegun() && pause.getAt().isBefore(end))
                .map(WorkerPause::getWorker)
                .filter(chosen::allows)
                .toList();
    }

    /** What a held job needs of a worker besides room, in words that follow that. It may be empty. */
    public static String workerFor(boolean isCommand, @Nullable String ordinaryUser) {
        String program = isCommand ? NO_PROGRAM : "";
        return ordinaryUser == null
                ? program
                : program + "; a job of " + ordinaryUser + " needs a worker that was started by " + ordinaryUser
                        + ", or with --as-submitter or --run-for-everyone";
    }
}
