package dev.shunter.records;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.schemas.MachineCount;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.PoolFacts;
import dev.shunter.schemas.PoolOpening;
import dev.shunter.schemas.RulesChange;
import dev.shunter.schemas.Settings;
import dev.shunter.schemas.ShareChange;
import dev.shunter.schemas.WorkerGroup;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A pool's settings and machines, as records give them. */
public final class PoolRecords {
    public static final PoolFacts NO_FACTS =
            new PoolFacts(0L, 0L, 0L, List.of(), Map.of(), Map.of(), List.of(), List.of(), List.of());

    private PoolRecords() {}

    /** The record that opens such a pool, with the cost of a stop unless that is null. */
    public static PoolOpening open(
            String pool, PoolSettings settings, List<MachineGroup> machines, @Nullable Long stopCost) {
        List<WorkerGroup> workers = machines.stream()
                .map(group -> new WorkerGroup(
                        group.machineClass(),
                        group.count() / group.width(),
                        group.perWorker() == 0 ? null : group.perWorker(),
                        ResourceRecords.memory(group.resources()),
                        ResourceRecords.gpus(group.resources()),
                        ResourceRecords.others(group.resources())))
                .toList();
        return new PoolOpening(
                pool,
                settings.live() ? Mode.LIVE : Mode.REPLAY,
                settings.policy().label(),
                settings.c().toString(),
                workers,
                settings.lease(),
                settings.maxJobs(),
                settings.oldestShare(),
                stopCost);
    }

    public static List<MachineCount> counts(List<MachineGroup> machines) {
        return machines.stream()
                .map(group -> new MachineCount(group.machineClass(), group.count()))
                .toList();
    }

    public static Settings settings(PoolSettings settings) {
        return new Settings(
                settings.live() ? Mode.LIVE : Mode.REPLAY,
                settings.policy().label(),
                settings.c().toString(),
                settings.lease(),
                settings.maxJobs());
    }

    /** Throws {@link IllegalArgumentException}. The router and the senders thus refuse the same changes. */
    public static Note.Shares apply(ShareChange change, Note.Shares before) {
        Note.Shares after = new Note.Shares(requireNonNullElse(change.getFairShare(), before.fair()), before.owners());
        String owner = change.getOwner();
        if ((owner != null) != (change.getShare() != null || change.getCap() != null || change.getCapGpus() != null)) {
            throw new IllegalArgumentException("name an owner together with their share or cap");
        } else if (owner == null && change.getFairShare() == null) {
            throw new IllegalArgumentException(
                    "there is nothing to change: turn fair shares on or off, or name an owner");
        } else if (owner != null && !after.fair()) {
            throw new IllegalArgumentException("shares and caps need fair shares to be on");
        }
        return owner == null
                ? after
                : after.with(owner, after.of(owner).changed(change.getShare(), change.getCap(), change.getCapGpus()));
    }

    /** Throws {@link IllegalArgumentException}. */
    public static Note.Rules apply(RulesChange change, Note.Rules before) {
        return new Note.Rules(
                requireNonNullElse(change.getDefaultTimeLimit(), before.defaultTimeLimit()),
                requireNonNullElse(change.getMaxTimeLimit(), before.maxTimeLimit()),
                requireNonNullElse(change.getDefaultMemoryPerSlot(), before.defaultMemoryPerSlot()),
                requireNonNullElse(change.getPartitions(), before.partitions()));
    }
}
