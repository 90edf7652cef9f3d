package dev.shunter.client.pools;

import dev.shunter.client.legacy.OlderRecords;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.schemas.MachineCount;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.PoolRequest;
import dev.shunter.schemas.Settings;
import dev.shunter.schemas.WorkerCount;
import java.util.List;
import org.apache.avro.specific.SpecificRecordBase;

/** A pool's settings and machines, as records give them. */
public final class PoolRecords {
    private PoolRecords() {}

    /** The record that opens such a pool. */
    public static SpecificRecordBase open(String pool, PoolSettings settings, List<MachineGroup> machines) {
        List<WorkerCount> workers = machines.stream()
                .map(group -> new WorkerCount(
                        group.machineClass(),
                        group.count() / group.width(),
                        group.perWorker() == 0 ? null : group.perWorker()))
                .toList();
        return OlderRecords.oldestForm(new PoolRequest(
                pool,
                settings.live() ? Mode.LIVE : Mode.REPLAY,
                settings.policy().label(),
                settings.c().toString(),
                workers,
                settings.lease(),
                settings.maxJobs(),
                settings.oldestShare()));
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
}
