package dev.shunter.streams.hosting;

import dev.shunter.scheduler.Change;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Refusal.Reason;
import dev.shunter.scheduler.Selector;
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

    /** Returns whether it took an administrator: one has changed another owner's jobs, or passed a limit. Throws {@link Refusal}. */
    boolean apply(JobChange request, Input input) {
        Requester requester = Translator.requester(request.getRequester());
        String only = requester == null || requester.getAdministrator() ? null : requester.getUser();
        Change change = Translator.change(request);
        if (only != null && isOthers(request, only)) {
            throw new Refusal(Reason.NOT_OWNER, only + " may change only their own jobs");
        }
        boolean privileged = only == null && requester != null && isOthers(request, requester.getUser());
        Refusal objection = change instanceof Update update ? pool.objectionForUser(update) : null;
        if (only != null && objection != null) {
            throw objection;
        }
        String id = request.getJob();
        Attribution by = EventMarks.by(requester, actionOf(change));
        if (id == null || pool.hasArray(id)) {
            int jobs = pool.changeAll(new Selector(id, id == null ? request.getOwner() : only), change);
            // The first of the jobs has its turn at once, and the others as the pool catches up.
            sweeping = by;
            marks.answer(input, jobs, () -> step(pool.clock()));
        } else if (change instanceof Change.Cancel) {

            marks.attribute(by, () -> pool.change(id, change));
        } else {
            marks.attribute(by, () -> marks.answer(input, null, () -> pool.change(id, change)));
        }
        return privileged || objection != null;
    }

    private static String actionOf(Change change) {
        if (change instanceof Change.Cancel) {
            return "cancelled";
        } else if (change instanceof Change.Requeue) {
            return "requeued";
        } else if (change instanceof Change.Reweight) {
            return "reweighted";
        } else if (change instanceof Change.Signal) {
            return "signalled";
        } else if (change.equals(Update.ofHold(true))) {
            return "held";
        }
        return change.equals(Update.ofHold(false)) ? "released" : "updated";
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
