package dev.shunter.streams.hosting;

import dev.shunter.launch.LaunchSettings;
import dev.shunter.launch.NotifySettings;
import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.Ending;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.RerunOf;
import dev.shunter.scheduler.Result;
import dev.shunter.schemas.Attribution;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.NoticeDetails;
import dev.shunter.schemas.Requester;
import dev.shunter.streams.records.Input;
import dev.shunter.streams.records.Translator;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A live job's way in and out of its pool: its id, its owner, its launch, its variables, and the notices that it asks for. */
final class LiveJobs {
    private final String name;
    private final Pool pool;
    private final PartitionContext shared;
    private final UsedIds usedIds;
    private final EventMarks marks;

    LiveJobs(String name, Pool pool, PartitionContext shared, UsedIds usedIds, EventMarks marks) {
        this.name = name;
        this.pool = pool;
        this.shared = shared;
        this.usedIds = usedIds;
        this.marks = marks;
    }

    /** Has the pool accept the job, or throws {@link Refusal}. */
    void submit(JobSubmission submitted, Input input) {
        Job job = settle(submitted.getJob() != null ? submitted : withFreeId(submitted, input), input);
        RerunOf rerun = Translator.rerun(submitted);
        Requester requester = Translator.requester(submitted.getRequester());
        // The API has seen whose a job is before it reruns it, which the store cannot tell of every end.
        if (requester != null && !requester.getAdministrator() && rerun == null) {
            usedIds.checkOwner(job, requester.getUser(), pool.job(job.id()));
        }
        if (pool.job(job.id()) == null) {
            usedIds.check(job, rerun);
            if (rerun != null) {
                shared.environments().requireKept(submitted);
            }
        }
        boolean byOwner = requester != null
                && rerun == null
                && requester.getUser().equals(job.traits().owner());
        String action = rerun != null ? "rerun" : "submitted";
        Attribution by = byOwner ? null : EventMarks.by(requester, action);
        Runnable submit = rerun == null
                ? () -> pool.submit(job)
                : () -> pool.submitAgain(job, rerun, Translator.update(submitted.getUpdate()));
        // First, since a job may end as it arrives.
        shared.environments().hold(name, job);
        try {
            usedIds.take(job, rerun != null, () -> marks.attribute(by, () -> marks.answer(input, null, submit)));
        } catch (Refusal refusal) {
            shared.environments().release(name, job, false);
            throw refusal;
        }
    }

    /** A job with no id is named after its offset, which a topic that has lost its end gives out again. */
    private JobSubmission withFreeId(JobSubmission submitted, Input input) {
        String usual = Translator.idFor(input.envelope());
        String id = usual;
        for (int use = 2; pool.job(id) != null || shared.finished().find(name, id, shared.now()) != null; use++) {
            id = usual + "-" + use;
        }
        if (id.equals(usual)) {
            return submitted;
        }
        JobSubmission named = JobRecords.copy(submitted);
        named.setJob(id);
        return named;
    }

    private Job settle(JobSubmission submitted, Input input) {
        Job given = Translator.liveJob(submitted, input.envelope(), pool.clock(), shared.interner());
        JobSubmission settled = LaunchChoice.settle(submitted, pool.abilitiesFor(given.times()), shared.proofs());
        return settled == null ? given : Translator.liveJob(settled, input.envelope(), pool.clock(), shared.interner());
    }

    /** The header for an event that the job's owner has asked to be told of, or null. */
    @Nullable
    NoticeDetails noticeOf(Event event) {
        String due = null;
        String summary = "has begun";
        if (event instanceof Event.Started start && wants(start.job(), NotifySettings.BEGIN)) {
            String array = start.job().ties().array();
            boolean first = array == null ? start.attempt() == 1 : usedIds.begin(array);
            due = first ? NotifySettings.BEGIN : null;
        } else if (event instanceof Event.Completed end
                && (end.tally() == null || end.tally().isOver())) {
            Result.Kind outcome = end.result().kind();
            Note.Tally tally = end.tally();
            boolean failed = (end.ending() != null && end.ending().reason() == Ending.Reason.PREREQUISITE)
                    || (tally != null
                            ? tally.failed() > 0
                            : outcome == Result.Kind.FAILED || outcome == Result.Kind.TIMED_OUT);
            summary = tally != null
                    ? "has ended: " + tally.succeeded() + " of " + tally.size() + " succeeded"
                    : outcome.name().toLowerCase(Locale.ROOT).replace('_', ' ');
            if (wants(end.job(), NotifySettings.END) || (failed && wants(end.job(), NotifySettings.FAIL))) {
                due = failed ? NotifySettings.FAIL : NotifySettings.END;
            }
        }
        return due == null
                ? null
                : new NoticeDetails(((Event.OfJob) event).job().id(), due, summary, shared.notifies());
    }

    private static boolean wants(Job job, String event) {
        return new NotifySettings(job.launch().settings()).events().contains(event);
    }

    /** Lets go of the variables of a job that has ended. Returns its end as it is to be recorded. */
    Event.Completed releaseLaunch(Event.Completed end) {
        Job job = end.job();
        boolean unused = LaunchChoice.wasOnlyArguments(job, pool.abilitiesFor(job.times()));
        shared.environments().release(name, job, !unused);
        if (!unused) {
            return end;
        }
        JobLaunch launch = job.launch();
        String user = job.traits().needs().user();
        Map<String, String> kept = new HashMap<>(launch.settings());
        kept.keySet().retainAll(NotifySettings.KNOWN);
        if (user != null) {
            kept.put(LaunchSettings.ORDINARY_USER, user);
        }
        JobLaunch bare =
                new JobLaunch(launch.arguments(), launch.retries(), launch.timeLimit(), launch.maxLostWorkers(), kept);
        return new Event.Completed(
                new Job(job.id(), job.release(), job.weight(), job.times(), job.scv(), bare, job.traits(), job.ties()),
                end.attempt(),
                end.run(),
                end.result(),
                end.tally(),
                end.resumed(),
                end.ending());
    }
}
