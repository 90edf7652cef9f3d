package dev.shunter.streams.store;

import dev.shunter.avro.AvroBinary;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.Totals;
import dev.shunter.streams.legacy.Versions;
import dev.shunter.streams.state.StoredPool;
import dev.shunter.streams.state.StoredPool2;

/** A pool's own entry. */
final class PoolFormat {
    /** The opening is by the wall clock, in Unix milliseconds. */
    record Entry(long openedAt, PoolStore.Header header) {}

    private static final AvroBinary<StoredPool> FIRST = new AvroBinary<>(StoredPool::new);
    private static final AvroBinary<StoredPool2> SECOND = new AvroBinary<>(StoredPool2::new);

    private PoolFormat() {}

    static byte[] write(long openedAt, PoolStore.Header header) {
        PoolSettings s = header.settings();
        Totals t = header.totals();
        StoredPool base = new StoredPool(
                openedAt,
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
                t.weightedFlowTime());
        return StoreFormat.write(Versions.SECOND, SECOND, new StoredPool2(base, s.oldestShare()));
    }

    static Entry read(byte[] value) {
        StoredPool2 stored = value[0] == Versions.FIRST
                ? new StoredPool2(StoreFormat.read(FIRST, value), PoolSettings.DEFAULT_OLDEST_SHARE)
                : StoreFormat.read(SECOND, value);
        return new Entry(stored.getBase().getOpenedAt(), header(stored.getBase(), stored.getOldestShare()));
    }

    private static PoolStore.Header header(StoredPool p, double oldestShare) {
        PoolSettings settings = new PoolSettings(
                p.getLive(),
                Policy.labelled(p.getPolicy()),
                new ReleaseFactor(p.getCNumerator(), p.getCDenominator()),
                p.getLease(),
                p.getMaxJobs(),
                oldestShare);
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
