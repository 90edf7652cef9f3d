package dev.shunter.client.pools;

import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.schemas.MachineCount;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.OpenPool;
import dev.shunter.schemas.PoolRequest;
import dev.shunter.schemas.Settings;
import dev.shunter.schemas.WorkerCount;
import java.util.List;
import org.apache.avro.specific.SpecificRecordBase;

/** A pool's settings and machines, as records give them. */
public final class PoolRecords {
    private PoolRecords() {}

    /** The record that opens such a pool: one that release 1 knows, if that can say it. */
    public static SpecificRecordBase open(String pool, PoolSettings settings, List<MachineGroup> machines) {
        Mode mode = settings.live() ? Mode.LIVE : Mode.REPLAY;
        String policy = settings.policy().label();
        String c = settings.c().toString();
        if (settings.oldestShare() == PoolSettings.DEFAULT_OLDEST_SHARE
                && machines.stream().allMatch(group -> group.perWorker() == 0)) {
            return new OpenPool(pool, mode, policy, c, counts(machines), settings.lease(), settings.maxJobs());
        }
        List<WorkerCount> workers = machines.stream()
                .map(group -> new WorkerCount(
                        group.machineClass(),
                        group.count() / group.width(),
                        group.perWorker() == 0 ? null : group.perWorker()))
                .toList();
        return new PoolRequest(
                pool, mode, policy, c, workers, settings.lease(), settings.maxJobs(), settings.oldestShare());
    }

    /** The same request, as the newer record. */
    public static PoolRequest request(OpenPool old) {
        List<WorkerCount> workers = old.getMachines().stream()
                .map(group -> new WorkerCount(group.getMachineClass(), group.getCount(), null))
                .toList();
        return new PoolRequest(
                old.getPool(),
                old.getMode(),
                old.getPolicy(),
                old.getC(),
                workers,
                old.getLease(),
                old.getMaxJobs(),
                null);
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
