package dev.shunter.scheduler;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where a pool keeps its state: one entry for itself, one for each machine and unfinished job, and its {@link Note}s. */
public interface PoolStore {
    /** Stands for "no machine" where an entry names one by its number. */
    int NO_MACHINE = -1;

    /** Where an unfinished job stands. {@link Pool} lists the transitions. */
    enum Stage {
        HELD,
        QUEUED,
        DUE,
        RUNNING,
        STOPPING,
        /** It waits at its worker, to follow what its machine runs. */
        HANDED
    }

    /**
     * The pool itself.
     *
     * @param cancellingHeld whether a close is still cancelling the jobs that it found held
     * @param machinesJoined also the next machine's number
     */
    record Header(
            PoolSettings settings,
            Event.Phase phase,
            boolean cancellingHeld,
            long clock,
            long sequence,
            int machinesJoined,
            Totals totals) {}

    /**
     * A machine.
     *
     * @param number its place in the order of joining, never used twice in a pool
     * @param freeAt when the policy expects its current job to end
     * @param wakeAt when the policy next wants to look at it, where that cannot be told from its jobs
     * @param busyTime the time that it has spent on runs that are over
     * @param abilities its worker's, as are the resources
     * @param onlyFor see {@link Offer#onlyFor}
     * @param workerName null if it {@linkplain WorkerNames follows} from the machine's name
     */
    record MachineEntry(
            int number,
            String name,
            String machineClass,
            String worker,
            boolean draining,
            long joinedAt,
            long freeAt,
            long wakeAt,
            long busyTime,
            Set<Ability> abilities,
            Resources resources,
            @Nullable String onlyFor,
            @Nullable String workerName) {}

    /**
     * An unfinished job.
     *
     * @param arrival its place in the order of arrival
     * @param machine the number of its first machine, or of its {@linkplain Note.Queue class's queue}. If that is gone or draining, a waiting job is about to get another
     * @param time its earliest start when queued, its nominal start when due, its start when running, and when handed ahead, later than that of the job before it
     */
    record JobEntry(long arrival, Job job, Stage stage, int machine, long time, int attempt, int failures, Plan plan) {}

    /**
     * What a pool has settled for a job, beyond its place.
     *
     * @param estimate the times that the policy goes by, if they are fixed and not the job's own
     * @param trial the class that it is to try for its kind
     * @param otherMachines those that it runs on besides its first
     * @param byAge whether it was started for having waited longest
     * @param awaits those of the ids that it comes after which have yet to end
     * @param width for a job with resources, the slots that it counts as on its class, or 0 if that is not settled
     * @param gpus see {@link Event.Run}
     * @param promisedOn the worker where runs are being stopped for it
     */
    record Plan(
            @Nullable RunTimes estimate,
            @Nullable String trial,
            List<Integer> otherMachines,
            boolean byAge,
            Setbacks setbacks,
            List<String> awaits,
            @Nullable HoldReason holdReason,
            double width,
            List<Integer> gpus,
            Progress progress,
            @Nullable String promisedOn) {
        public static final Plan NONE = new Plan(
                null, null, List.of(), false, Setbacks.NONE, List.of(), null, 0, List.of(), Progress.NONE, null);
    }

    void put(Header header);

    void put(MachineEntry machine);

    void put(JobEntry job);

    void put(Note note);

    void removeNote(String name);

    void removeMachine(int number);

    void removeJob(long arrival);
}
