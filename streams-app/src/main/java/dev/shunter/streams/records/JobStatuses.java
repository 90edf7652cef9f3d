package dev.shunter.streams.records;

import dev.shunter.api.jobs.JobReason;
import dev.shunter.api.jobs.JobState;
import dev.shunter.records.JobRecords;
import dev.shunter.records.ListedJob;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.HoldReason;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobView;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.Result;
import dev.shunter.schemas.ArrayProgress;
import dev.shunter.schemas.JobStatus;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A live pool's jobs as the records of the jobs topic. Times there are on the wall clock. */
public record JobStatuses(String pool, long openedAt) {

    public ListedJob of(JobView view, long sequence, long now) {
        JobStatus status = basics(view.job(), view.attempt(), sequence, view.tally());
        boolean runs = view.stage() == PoolStore.Stage.RUNNING || view.stage() == PoolStore.Stage.STOPPING;
        status.setState(stateOf(view).label());
        status.setMachine(view.place());
        status.setStartedAt(runs ? at(view.time()) : null);
        status.setEarliestStart(!runs && view.place() != null && view.time() > now ? at(view.time()) : null);
        status.setExpectedTime(view.expectedTime() == 0 ? null : view.expectedTime());
        status.setAwaits(view.awaits());
        HoldReason held = view.holdReason();
        JobReason reason = explain(status, held == null ? null : Reasons.of(held));
        Progress.Current run = view.progress().current();
        return ListedJob.of(
                status,
                JobRecords.toSubmission(pool, view.job()),
                null,
                StopHeaders.of(view.job(), view.progress().runs(), run == null ? null : run.stop()),
                reason);
    }

    private static JobState stateOf(JobView view) {
        return switch (view.stage()) {
            case HELD -> JobState.HELD;
            case QUEUED, DUE, HANDED -> view.awaits().isEmpty() ? JobState.QUEUED : JobState.HELD;
            case RUNNING -> JobState.RUNNING;
            case STOPPING -> JobState.STOPPING;
        };
    }

    /** Gives the status the words, and returns the code. */
    private static @Nullable JobReason explain(JobStatus status, Reasons.@Nullable Reason reason) {
        if (reason == null) {
            return null;
        }
        status.setReason(reason.words());
        return reason.code();
    }

    public ListedJob of(Event.Completed end, long sequence, long now) {
        JobStatus status = basics(end.job(), end.attempt(), sequence, end.tally());
        Result result = end.result();
        status.setState(EventRecords.word(result.kind()));
        status.setEndedAt(at(now));
        status.setExitStatus(result.exitStatus());
        JobReason reason = explain(status, Reasons.of(end));
        Event.Run run = end.run();
        if (run != null) {
            status.setMachine(run.machine());
            status.setStartedAt(at(run.start()));
        }
        return ListedJob.of(
                status,
                JobRecords.toSubmission(pool, end.job()),
                ResourceHeaders.usage(result),
                StopHeaders.of(end.job(), end.resumed(), null),
                reason);
    }

    private JobStatus basics(Job job, int attempt, long sequence, Note.@Nullable Tally t) {
        ArrayProgress progress = t == null
                ? null
                : new ArrayProgress(t.array(), t.size(), t.accepted(), t.succeeded(), t.failed(), t.cancelled());
        return new JobStatus(
                pool,
                job.id(),
                sequence,
                "",
                attempt,
                at(job.release()),
                null,
                null,
                null,
                null,
                null,
                List.of(),
                null,
                null,
                progress,
                null);
    }

    private Instant at(long time) {
        return Instant.ofEpochMilli(openedAt + time / 1000);
    }
}
