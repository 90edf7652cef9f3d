package dev.shunter.scheduler;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A pool at one moment, for monitors. A closed replay pool still shows its machines. */
public record PoolView(PoolStore.Header header, int unfinished, int held, List<MachineView> machines) {
    /** The jobs that run. A wide one counts once. */
    public int running() {
        return (int) machines.stream()
                .map(MachineView::job)
                .filter(Objects::nonNull)
                .distinct()
                .count();
    }

    /**
     * One machine.
     *
     * @param job the id of the job that it runs
     * @param runningSince when that job started, or 0
     * @param waiting the jobs in its queue, or under {@code auto} its share of its class's
     * @param busyTime the time that it has spent running jobs, the present one included
     */
    public record MachineView(
            String name,
            String machineClass,
            String worker,
            boolean draining,
            @Nullable String job,
            long runningSince,
            int waiting,
            long joinedAt,
            long busyTime) {}
}
