package dev.shunter.client;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.schemas.MachineCount;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.OpenPool;
import java.util.List;

/** A replay pool's settings and machines, as records give them. */
public final class PoolRecords {
    private PoolRecords() {}

    public static OpenPool openReplay(String pool, Policy policy, ReleaseFactor c, List<MachineGroup> machines) {
        return new OpenPool(pool, Mode.REPLAY, policy.label(), c.toString(), counts(machines), null, Limits.JOBS);
    }

    public static List<MachineCount> counts(List<MachineGroup> machines) {
        return machines.stream()
                .map(group -> new MachineCount(group.machineClass(), group.count()))
                .toList();
    }
}
