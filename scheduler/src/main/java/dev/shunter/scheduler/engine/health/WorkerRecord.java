package dev.shunter.scheduler.engine.health;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Traits;
import org.jspecify.annotations.Nullable;

/** How one worker's runs have gone, and whether it gets jobs. {@link Note.Worker} explains the fields. */
final class WorkerRecord {
    /** A worker that has failed this many jobs in a row is a suspect. */
    static final int SUSPECT = 3;

    /** A run of failures this long was an episode, and says nothing of how often jobs fail as a rule. */
    private static final int EPISODE = 8;

    final String worker;
    long succeeded;
    long failed;
    int streak;
    long failedAt;
    int pauses;
    long backAt;
    boolean confirmed;

    @Nullable
    String witness;

    @Nullable
    String fault;

    private int recent;
    private int recentRuns;
    private @Nullable String group;

    WorkerRecord(String worker) {
        this(new Note.Worker(worker, 0, 0, 0, 0, 0, 0, null, false, 0, 0, null, null));
    }

    WorkerRecord(Note.Worker saved) {
        worker = saved.worker();
        succeeded = saved.succeeded();
        failed = saved.failed();
        recent = saved.recent();
        recentRuns = saved.recentRuns();
        streak = saved.streak();
        failedAt = saved.failedAt();
        group = saved.group();
        confirmed = saved.confirmed();
        pauses = saved.pauses();
        backAt = saved.backAt();
        witness = saved.witness();
        fault = saved.fault();
    }

    boolean isAside() {
        return witness != null || fault != null;
    }

    boolean isSuspect() {
        return streak >= SUSPECT;
    }

    int recentRuns() {
        return recentRuns;
    }

    int recentFailures() {
        return Integer.bitCount(recent);
    }

    /** Whether the job is like those that it keeps failing. Any is, if those were not alike. */
    boolean failsJobsLike(Job job) {
        return streak > 0 && (group == null || group.equals(groupOf(job)));
    }

    void addSuccess() {
        succeeded++;
        forgive();
        remember(0);
    }

    void addFailure(Job job, long now) {
        group = streak == 0 || groupOf(job).equals(group) ? groupOf(job) : null;
        streak = Math.min(Integer.MAX_VALUE - 1, streak) + 1;
        failedAt = now;
        remember(1);
    }

    /** Its failures so far no longer count against it. */
    void forgive() {
        if (streak >= EPISODE) {
            recent = 0;
            recentRuns = 0;
        }
        streak = 0;
        group = null;
        confirmed = false;
        pauses = 0;
    }

    private void remember(int failure) {
        recent = recent << 1 | failure;
        recentRuns = Math.min(Integer.SIZE, recentRuns + 1);
    }

    private static String groupOf(Job job) {
        Traits traits = job.traits();
        return traits.kind() != null ? traits.kind() : requireNonNullElse(traits.owner(), "");
    }

    Note note() {
        return new Note.Worker(
                worker,
                succeeded,
                failed,
                recent,
                recentRuns,
                streak,
                failedAt,
                group,
                confirmed,
                pauses,
                backAt,
                witness,
                fault);
    }
}
