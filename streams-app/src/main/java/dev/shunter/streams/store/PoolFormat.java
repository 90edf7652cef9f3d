package dev.shunter.streams.store;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.Totals;
import dev.shunter.streams.state.StoredPool;

/** A pool's own entry. */
final class PoolFormat {
    private static final EntryCodec<StoredPool> CODEC = new EntryCodec<>(StoredPool::new);

    private PoolFormat() {}

    static byte[] write(PoolEntry pool) {
        PoolStore.Header header = pool.header();
        PoolEntry.Listing listing = pool.listing();
        PoolSettings s = header.settings();
        Totals t = header.totals();
        return CODEC.write(new StoredPool(
                pool.openedAt(),
                s.live(),
                s.policy().label(),
                s.c().numerator(),
                s.c().denominator(),
                s.lease(),
                s.maxJobs(),
                header.phase().name(),
                header.cancellingHeld(),
                header.clock(),
                header.sequence(),
                header.machinesJoined(),
                t.accepted(),
                t.succeeded(),
                t.failed(),
                t.timedOut(),
                t.cancelled(),
                t.requeued(),
                t.rejected(),
                t.machinesLost(),
                t.firstRelease(),
                t.lastCompletion(),
                t.weight(),
                t.weightedCompletionTime(),
                t.weightedFlowTime(),
                s.oldestShare(),
                listing == null ? null : listing.topicId(),
                listing == null ? 0 : listing.from()));
    }

    static PoolEntry read(byte[] value) {
        StoredPool p = CODEC.read(value);
        return new PoolEntry(
                p.getOpenedAt(),
                p.getListedIn() == null ? null : new PoolEntry.Listing(p.getListedIn(), p.getListedFrom()),
                header(p));
    }

    private static PoolStore.Header header(StoredPool p) {
        PoolSettings settings = new PoolSettings(
                p.getLive(),
                Policy.labelled(p.getPolicy()),
                new ReleaseFactor(p.getCNumerator(), p.getCDenominator()),
                p.getLease(),
                p.getMaxJobs(),
                p.getOldestShare());
        Totals totals = new Totals(
                p.getAccepted(),
                p.getSucceeded(),
                p.getFailed(),
                p.getTimedOut(),
                p.getCancelled(),
                p.getRequeued(),
                p.getRejected(),
                p.getMachinesLost(),
                p.getFirstRelease(),
                p.getLastCompletion(),
                p.getWeight(),
                p.getWeightedCompletionTime(),
                p.getWeightedFlowTime());
        return new PoolStore.Header(
                settings,
                Event.Phase.valueOf(p.getPhase()),
                p.getCancellingHeld(),
                p.getClock(),
                p.getSequence(),
                p.getMachinesJoined(),
                totals);
    }
}
