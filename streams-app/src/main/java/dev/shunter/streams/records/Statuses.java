package dev.shunter.streams.records;

import dev.shunter.client.PoolRecords;
import dev.shunter.scheduler.Estimate;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.PoolView;
import dev.shunter.scheduler.Totals;
import dev.shunter.schemas.ClassEstimate;
import dev.shunter.schemas.KindEstimate;
import dev.shunter.schemas.MachineStatus;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolDetails;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.PoolTotals;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A pool's view and estimates as the records of the compacted topics. */
public final class Statuses {
    /** Beyond this, the ids of the running jobs could take a status past the largest record that its topic takes. */
    private static final int MACHINES_WITH_JOB_IDS = 5000;

    private Statuses() {}

    public static PoolStatus of(String pool, long openedAt, PoolView view) {
        PoolStore.Header header = view.header();
        Totals t = header.totals();
        PoolTotals totals = new PoolTotals(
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
        boolean withIds = view.machines().size() <= MACHINES_WITH_JOB_IDS;
        List<MachineStatus> machines = view.machines().stream()
                .map(m -> new MachineStatus(
                        m.name(),
                        m.machineClass(),
                        m.draining(),
                        m.job() != null,
                        m.job() == null ? null : m.runningSince(),
                        withIds ? m.job() : null,
                        m.waiting(),
                        m.joinedAt(),
                        m.busyTime()))
                .toList();
        return new PoolStatus(
                pool,
                header.sequence(),
                header.clock(),
                Instant.ofEpochMilli(openedAt),
                Phase.valueOf(header.phase().name()),
                PoolRecords.settings(header.settings()),
                view.unfinished(),
                view.held(),
                totals,
                machines);
    }

    /** Null for a pool that release 1 could have had. */
    public static @Nullable PoolDetails details(PoolView view) {
        PoolSettings settings = view.header().settings();
        return settings.policy() == Policy.AUTO ? new PoolDetails(view.running(), settings.oldestShare()) : null;
    }

    public static KindEstimate of(String pool, long openedAt, Estimate estimate) {
        List<ClassEstimate> classes = estimate.classes().stream()
                .map(on -> new ClassEstimate(on.machineClass(), on.timePerUnit() / 1e6, on.runs()))
                .toList();
        return new KindEstimate(pool, Instant.ofEpochMilli(openedAt), estimate.kind(), estimate.owner(), classes);
    }
}
