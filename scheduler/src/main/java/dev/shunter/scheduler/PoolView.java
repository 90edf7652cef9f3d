package dev.shunter.scheduler;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A pool at one moment, for monitors. A closed replay pool still shows its machines.
 *
 * @param workers those that are set aside, and then those on which jobs have failed, the most first
 * @param held the jobs that no present machine can run
 * @param lacks what those lack, as far as a few entries can say
 * @param dependent the jobs that wait for others to end, or for one of their {@link Ties}
 * @param argumentChars see {@link Limits#ARGUMENT_CHARS}
 * @param sizes of the workers that have resources, in order of joining
 */
public record PoolView(
        PoolStore.Header header,
        int unfinished,
        int held,
        List<MachineView> machines,
        List<WorkerView> workers,
        List<Lack> lacks,
        int dependent,
        long argumentChars,
        List<WorkerSize> sizes) {
    /** This many held jobs need a worker with these slots and resources, of one of these classes, or of any if there is none. */
    public record Lack(List<String> classes, int slots, int jobs, Resources resources, WorkerNames workers) {}

    /**
     * What one worker has, and how much of that its jobs hold.
     *
     * @param machine its first
     * @param slots those that take jobs
     */
    public record WorkerSize(String machine, String machineClass, int slots, Resources total, Map<String, Long> held) {}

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

    /**
     * How a worker's runs have gone since it joined.
     *
     * @param fault what it has said is wrong with it
     * @param backAt if it is set aside for its failures, when it gets another try
     */
    public record WorkerView(
            String worker,
            List<String> machines,
            long succeeded,
            long failed,
            int failedInARow,
            @Nullable String fault,
            @Nullable Long backAt) {
        /** Why it is set aside, or null if it is not. */
        public @Nullable String reason() {
            return fault != null || backAt == null ? fault : reasonFor(failedInARow);
        }

        public static String reasonFor(int failedInARow) {
            return "it failed " + failedInARow + " jobs in a row, and other workers did not";
        }
    }
}
