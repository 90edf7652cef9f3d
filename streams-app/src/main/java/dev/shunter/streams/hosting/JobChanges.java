package dev.shunter.streams.hosting;

import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Refusal.Reason;
import dev.shunter.scheduler.Update;
import dev.shunter.schemas.Attribution;
import dev.shunter.schemas.JobChange;
import dev.shunter.schemas.Requester;
import dev.shunter.streams.records.Input;
import dev.shunter.streams.records.Translator;
import dev.shunter.streams.store.PoolEntries;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Cancels, requeues, reweights, updates and signals a pool's jobs, and keeps a user who is no administrator to their own. */
final class JobChanges {

    private final Pool pool;
    private final PoolEntries entries;
    private final UsedIds usedIds;
    private final EventMarks marks;

    /** Who gave the order for many jobs that is under way. It may take many transactions, so this is stored. */
    private @Nullable Attribution sweeping;

    private @Nullable Attribution saved;

    JobChanges(Pool pool, PoolEntries entries, UsedIds usedIds, EventMarks marks) {
        this.pool = pool;
        this.entries = entries;
        this.usedIds = usedIds;
        this.marks = marks;
        this.saved = pool.isSweeping() ? entries.sweepAttribution() : null;
        this.sweeping = saved;
    }

    /** Throws {@link Refusal}. */
    void apply(JobChange change, Input input) {
        Requester requester = Translator.requester(change.getRequester());
        String only = requester == null || requester.getAdministrator() ? null : requester.getUser();
        boolean cancel = change.getChange().equals(JobRecords.CANCEL);
        boolean reweight = change.getChange().equals(JobRecords.REWEIGHT);
        boolean requeue = change.getChange().equals(JobRecords.REQUEUE);
        boolean signal = change.getChange().equals(JobRecords.SIGNAL);
        String id = change.getJob();
        if (id == null
                ? !cancel
                : change.getOwner() != null
                        || !(cancel
                                || requeue
                                || reweight
                                || signal
                                || change.getChange().equals(JobRecords.UPDATE))) {
            throw new Refusal(
                    Reason.INVALID,
                    "a change is to cancel, requeue, reweight, update or signal a job, or to cancel an owner's or all");
        }
        if (only != null && isOthers(change, only)) {
            throw new Refusal(Reason.NOT_OWNER, only + " may change only their own jobs");
        }
        if (signal && id != null) {
            signal(id, change, input, requester);
            return;
        }
        Update update = Translator.update(change.getUpdate());
        Attribution by = EventMarks.by(
                requester, cancel ? "cancelled" : requeue ? "requeued" : reweight ? "reweighted" : actionOf(update));
        if (id == null || pool.hasArray(id)) {
            int jobs = id == null || cancel
                    ? pool.cancelAll(id, id == null ? change.getOwner() : only)
                    : requeue
                            ? pool.requeueAll(id, only)
                            : reweight
                                    ? pool.reweightAll(id, only, Translator.weight(change))
                                    : pool.updateAll(id, only, update);
            // The first of the jobs has its turn at once, and the others as the pool catches up.
            sweeping = by;
            marks.answer(input, jobs, () -> step(pool.clock()));
        } else if (cancel) {
            marks.attribute(by, () -> pool.cancel(id));
        } else {
            Runnable carryOut = requeue
                    ? () -> pool.requeue(id)
                    : reweight ? () -> pool.reweight(id, Translator.weight(change)) : () -> pool.update(id, update);
            marks.attribute(by, () -> marks.answer(input, null, carryOut));
        }
    }

    private void signal(String id, JobChange change, Input input, @Nullable Requester requester) {
        String signal = Translator.signal(change);
        if (pool.hasArray(id)) {
            throw new Refusal(Reason.INVALID, "a signal is for single jobs, and this is an array");
        }
        marks.attribute(
                EventMarks.by(requester, "signalled"), () -> marks.answer(input, null, () -> pool.signal(id, signal)));
    }

    private static String actionOf(Update update) {
        return update.equals(Update.ofHold(true))
                ? "held"
                : update.equals(Update.ofHold(false)) ? "released" : "updated";
    }

    private boolean isOthers(JobChange change, String user) {
        String id = change.getJob();
        if (id == null) {
            return !user.equals(change.getOwner());
        }
        Job job = pool.job(id);
        return job != null ? !user.equals(job.traits().owner()) : pool.hasArray(id) && usedIds.isOthersArray(id, user);
    }

    /** Takes the steps that are to name a user. Returns false if the budget ran out first. */
    boolean catchUp(WorkBudget budget, long time) {
        while (sweeping != null && budget.takeStep()) {
            step(time);
        }
        return sweeping == null;
    }

    private void step(long time) {
        marks.attribute(sweeping, () -> pool.step(time));
        sweeping = pool.isSweeping() ? sweeping : null;
    }

    void save() {
        if (!Objects.equals(saved, sweeping)) {
            entries.putSweepAttribution(sweeping);
            saved = sweeping;
        }
    }
}
