package dev.shunter.streams;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolView;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Refusal.Reason;
import dev.shunter.schemas.ClosePool;
import dev.shunter.schemas.OpenPool;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Tick;
import java.util.List;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/**
 * Drives the pool of one name, and saves it after each input.
 *
 * <p>One input can make a million events due, as when it closes a full replay pool, and those do not fit in one
 * transaction. So a pool advances in slices, and meanwhile its inputs wait in the store, in order.
 */
final class PoolHost {
    private static final long STATUS_MILLIS = 250;

    final String name;

    private final Partition partition;
    private final PoolEntries entries;
    private final Inbox inbox;

    private @Nullable Pool pool;
    private boolean behind;
    private long statusDue = Alarm.NEVER;
    private long statusInterval = STATUS_MILLIS;

    PoolHost(String name, Partition partition, PoolEntries entries) {
        this.name = name;
        this.partition = partition;
        this.entries = entries;
        this.inbox = new Inbox(entries);
    }

    void restore(StoreReader.Contents contents) {
        entries.openedAt = contents.openedAt();
        if (contents.header().phase() != Event.Phase.CLOSED) {
            pool = Pool.restore(
                    contents.header(), contents.machines(), contents.jobs(), partition.outbox.listener(name));
        }
        inbox.restore(contents.firstInput(), contents.inputs());
        behind = true;
        statusDue = partition.now();
    }

    void accept(Input input) {
        if (!inbox.isEmpty() || !apply(input)) {
            inbox.add(input);
        }
        settle();
    }

    void wake() {
        if (behind) {
            while (!inbox.isEmpty() && apply(inbox.peek())) {
                inbox.remove();
            }
            settle();
        }
        if (statusDue <= partition.now()) {
            publishStatus();
        }
    }

    /** When {@link #wake} is next needed, in Unix milliseconds. */
    long nextWake() {
        return behind ? partition.now() : statusDue;
    }

    boolean isVacant() {
        return pool == null && inbox.isEmpty();
    }

    /** Returns false, and leaves the input untouched, if the pool could not catch up with it in this slice. */
    private boolean apply(Input input) {
        if (!catchUp(0)) {
            return false;
        }
        try {
            SpecificRecordBase message = input.message();
            if (message instanceof SubmitJob submitted) {
                Job job = partition.translator.job(submitted, input.envelope());
                Pool open = existing();
                open.check(job);
                if (!catchUp(job.release())) {
                    return false;
                }
                open.submit(job);
            } else if (message instanceof Tick tick) {
                existing();
                return catchUp(Translator.time(tick));
            } else if (message instanceof OpenPool request) {
                open(request);
            } else if (message instanceof ClosePool) {
                existing().close();
            } else {
                throw new Refusal(Reason.WRONG_MODE, "only a live pool takes this record");
            }
        } catch (Refusal refusal) {
            partition.outbox.reject(input, refusal, pool);
        }
        return true;
    }

    private void open(OpenPool request) {
        if (pool != null) {
            throw new Refusal(Reason.POOL_EXISTS, "a pool of this name is open");
        }
        PoolSettings settings = Translator.settings(request);
        List<MachineGroup> machines = Translator.machines(request);
        entries.openedAt = partition.now();
        pool = Pool.open(settings, machines, entries.lastSequence(), partition.outbox.listener(name));
        publishStatus();
    }

    private Pool existing() {
        if (pool == null) {
            throw new Refusal(Reason.UNKNOWN_POOL, "no pool of this name is open");
        }
        return pool;
    }

    /** Advances the pool as far as the budget allows, and lets go of it if it closes. */
    private boolean catchUp(long time) {
        Pool open = pool;
        if (open == null) {
            return true;
        }
        boolean done = partition.advance(open, time);
        if (open.phase() == Event.Phase.CLOSED) {
            open.save(entries);
            publishStatus();
            pool = null;
        }
        return done;
    }

    private void settle() {
        behind = !inbox.isEmpty() || !catchUp(0);
        if (pool != null) {
            pool.save(entries);
            statusDue = Math.min(statusDue, partition.now() + statusInterval);
        }
    }

    private void publishStatus() {
        statusDue = Alarm.NEVER;
        if (pool != null) {
            PoolView view = pool.view();
            partition.outbox.send(Statuses.of(name, entries.openedAt, view));
            // A status lists every machine, so a large pool sends fewer.
            statusInterval = Math.max(STATUS_MILLIS, view.machines().size() / 2);
        }
    }
}
