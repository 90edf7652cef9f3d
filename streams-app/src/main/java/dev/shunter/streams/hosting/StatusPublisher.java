package dev.shunter.streams.hosting;

import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolView;
import dev.shunter.streams.records.ResourceHeaders;
import dev.shunter.streams.records.Statuses;
import java.util.Map;
import org.apache.avro.specific.SpecificRecordBase;

/** Publishes a pool's status and estimates when they have changed, and not too often. Times are Unix milliseconds. */
final class StatusPublisher {
    private static final long INTERVAL = 250;

    /** A pool with workers renews its status this often even when nothing happens, since its clock runs on. */
    private static final long RENEWAL = 30_000;

    private final String name;
    private final long openedAt;
    private final Pool pool;
    private final JobListing listing;
    private final PartitionContext shared;
    private long sentAt;
    private long sequence = -1;
    private long time;
    private long interval;
    private boolean stale;

    StatusPublisher(String name, long openedAt, Pool pool, JobListing listing, PartitionContext shared) {
        this.name = name;
        this.openedAt = openedAt;
        this.pool = pool;
        this.listing = listing;
        this.shared = shared;
    }

    /** For a change that no event shows. */
    void markStale() {
        stale = true;
    }

    void workerHeard() {
        stale |= shared.now() - sentAt > RENEWAL;
    }

    /** {@link Alarm#NEVER} if nothing has changed. */
    long dueAt() {
        boolean changed =
                stale || sequence != pool.sequence() || (!pool.settings().live() && time != pool.clock());
        return changed ? sentAt + interval : Alarm.NEVER;
    }

    /** Sends the status alone, with these further headers. */
    PoolView send(Map<String, SpecificRecordBase> marks) {
        PoolView view = pool.view();
        Map<String, SpecificRecordBase> headers = Statuses.headers(pool, view);
        headers.putAll(marks);
        shared.outbox()
                .sendWith(
                        Statuses.of(name, openedAt, view),
                        Statuses.details(view, listing.listedFrom(), listing.isRelisting()),
                        ResourceHeaders.add(headers, ResourceHeaders.of(view)));
        return view;
    }

    void publish() {
        PoolView view = send(Map.of());
        pool.takeRevisedEstimates()
                .forEach(estimate -> shared.outbox()
                        .sendEstimate(Statuses.of(name, openedAt, estimate), ResourceHeaders.of(estimate)));
        sentAt = shared.now();
        sequence = pool.sequence();
        time = pool.clock();
        stale = false;
        // A status lists every machine, so a large pool sends fewer.
        interval = Math.max(INTERVAL, view.machines().size() / 2);
    }
}
