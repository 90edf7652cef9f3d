package dev.shunter.streams.hosting;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.JobView;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Records;
import dev.shunter.streams.records.JobStatuses;
import dev.shunter.streams.records.Outbox;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/**
 * Sends a pool's events, and keeps the jobs topic in step with them, in the same transaction.
 *
 * <p>A router that takes a pool over cannot know that the last one kept that topic: it may have been older, or the topic
 * may be new. So it lists every unfinished job afresh, in slices, and then declares the older records void.
 */
final class JobListing {
    private final JobStatuses statuses;
    private final boolean on;
    private final Outbox outbox;

    /** A job that is assigned and started at once thus gets one record. */
    private final Set<String> changed = new LinkedHashSet<>();

    private Iterator<String> unlisted = Collections.emptyIterator();
    private long takenOverAt;

    JobListing(String pool, long openedAt, boolean on, Outbox outbox) {
        this.statuses = new JobStatuses(pool, openedAt);
        this.on = on;
        this.outbox = outbox;
    }

    void send(
            SpecificRecordBase record,
            @Nullable SpecificRecordBase details,
            Map<String, SpecificRecordBase> more,
            Event event) {
        if (on && event instanceof Event.Completed end && record instanceof Completion completion) {
            outbox.send(completion, details, more, statuses.of(end, completion.getSequence(), completion.getTime()));
            return;
        }
        outbox.sendWith(record, details, more);
        String job = on ? Records.job(record) : null;
        if (job != null) {
            changed.add(job);
        }
    }

    void sendChanges(Pool pool) {
        for (Iterator<String> jobs = changed.iterator(); jobs.hasNext(); jobs.remove()) {
            list(pool, jobs.next());
        }
    }

    void relist(List<PoolStore.JobEntry> jobs, long sequence) {
        takenOverAt = sequence;
        if (on) {
            unlisted = jobs.stream().map(entry -> entry.job().id()).toList().iterator();
        }
    }

    boolean isRelisting() {
        return unlisted.hasNext();
    }

    void relistSome(Pool pool, WorkBudget budget) {
        while (unlisted.hasNext() && budget.takeStep()) {
            list(pool, unlisted.next());
        }
        unlisted = unlisted.hasNext() ? unlisted : Collections.emptyIterator();
    }

    /** The sequence number below which records are void, or null if none are written. */
    @Nullable
    Long listedFrom() {
        return !on ? null : (Long) (isRelisting() ? 0 : takenOverAt);
    }

    private void list(Pool pool, String job) {
        JobView view = pool.view(job);
        if (view != null) {
            outbox.send(statuses.of(view, pool.sequence(), pool.clock()));
        }
    }
}
