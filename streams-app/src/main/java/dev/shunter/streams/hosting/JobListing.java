package dev.shunter.streams.hosting;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.JobView;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Records;
import dev.shunter.streams.records.JobStatuses;
import dev.shunter.streams.records.Outbox;
import dev.shunter.streams.store.PoolEntry;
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
 * <p>If the topic has been made again, or an earlier release stored the pool, the topic may lack some of its jobs. The
 * router that next takes the pool over lists them all afresh, in slices, and the older records are declared void.
 */
final class JobListing {
    private final JobStatuses statuses;
    private final boolean live;
    private final Outbox outbox;
    private final String topicId;

    /** A job that is assigned and started at once thus gets one record. */
    private final Set<String> changed = new LinkedHashSet<>();

    private Iterator<String> unlisted = Collections.emptyIterator();
    private long listedFrom;

    JobListing(String pool, long openedAt, boolean live, PartitionContext shared) {
        this.topicId = shared.jobsTopicId();
        this.statuses = new JobStatuses(pool, openedAt);
        this.live = live;
        this.outbox = shared.outbox();
    }

    void send(
            SpecificRecordBase record,
            @Nullable SpecificRecordBase details,
            Map<String, SpecificRecordBase> more,
            Event event) {
        if (live && event instanceof Event.Completed end && record instanceof Completion completion) {
            outbox.send(completion, details, more, statuses.of(end, completion.getSequence(), completion.getTime()));
            return;
        }
        outbox.sendWith(record, details, more);
        String job = live ? Records.job(record) : null;
        if (job != null) {
            changed.add(job);
        }
    }

    void sendChanges(Pool pool) {
        for (Iterator<String> jobs = changed.iterator(); jobs.hasNext(); jobs.remove()) {
            list(pool, jobs.next());
        }
    }

    /** Takes up a pool with these unfinished jobs, whose last event has this number. */
    void resume(PoolEntry.@Nullable Listing saved, List<PoolStore.JobEntry> jobs, long sequence) {
        if (saved != null && saved.topicId().equals(topicId)) {
            listedFrom = saved.from();
        } else if (live) {
            listedFrom = sequence;
            unlisted = jobs.stream().map(entry -> entry.job().id()).toList().iterator();
        }
    }

    PoolEntry.@Nullable Listing toSave() {
        return live && !isRelisting() ? new PoolEntry.Listing(topicId, listedFrom) : null;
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
        if (!live) {
            return null;
        }
        return isRelisting() ? 0 : listedFrom;
    }

    private void list(Pool pool, String job) {
        JobView view = pool.view(job);
        if (view != null) {
            outbox.send(statuses.of(view, pool.sequence(), pool.clock()));
        }
    }
}
