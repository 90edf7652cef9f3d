package dev.shunter.scheduler.engine.health;

import dev.shunter.scheduler.Job;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the {@link Quarantine} needs of a pool's workers. */
public interface Workers {
    /** One machine, with the job that it runs and that job's start. */
    record Peer(String worker, @Nullable Job running, long runningSince) {}

    boolean isPresent(String worker);

    List<String> machinesOf(String worker);

    /** The machines that take jobs and could run this one, in the order of joining. */
    List<Peer> peersFor(Job job);

    /** Takes the worker's machines from the policy or gives them back, and says so. */
    void setAside(String worker, boolean aside, @Nullable String reason);
}
