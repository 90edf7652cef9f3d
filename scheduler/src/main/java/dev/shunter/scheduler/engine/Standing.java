package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.HoldReason;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where an unfinished job stands, with what is true of it only there. {@link dev.shunter.scheduler.Pool} lists the transitions. */
sealed interface Standing {

    /** See {@link PoolStore.JobEntry#time}. */
    default long time() {
        return 0;
    }

    /** Whether the job got its machines for having waited longest. */
    default boolean byAge() {
        return false;
    }

    /** Neither the policy nor a worker has the job. Without a reason, it waits for other jobs or for a machine that can run it. */
    record Held(@Nullable HoldReason reason) implements Standing {
        static final Held PLAIN = new Held(null);
    }

    /**
     * The job waits for room.
     *
     * @param queue see {@link PoolStore.JobEntry#machine}
     * @param due whether its turn has come in the policy's plan
     * @param place null while it is between two queues
     */
    record Queued(int queue, long time, boolean due, Dispatcher.@Nullable Place place) implements Standing {
        Queued at(Dispatcher.@Nullable Place newPlace) {
            return new Queued(queue, time, due, newPlace);
        }
    }

    /** The job waits at its worker, to follow what this machine runs. */
    record Handed(Machine machine, long time, boolean byAge) implements Standing {}

    /**
     * The job runs.
     *
     * @param gpus see {@link dev.shunter.scheduler.Event.Run}
     * @param cancelled whether its worker has been told to end it for good
     */
    record Running(List<Machine> machines, long time, boolean byAge, List<Integer> gpus, boolean cancelled)
            implements Standing {
        Running asCancelled() {
            return new Running(machines, time, byAge, gpus, true);
        }
    }
}
