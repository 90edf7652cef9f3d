package dev.shunter.api;

import dev.shunter.api.jobs.Changes;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.api.jobs.Signal;
import dev.shunter.api.jobs.Usage;
import dev.shunter.api.pools.Estimate;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.api.pools.PoolOptions;
import dev.shunter.api.pools.PoolRules;
import dev.shunter.api.pools.Sharing;
import dev.shunter.api.stream.Frame;
import dev.shunter.api.stream.Link;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Every operation on jobs and pools. A client prints nothing, and may be shared between threads.
 *
 * <p>An operation returns when the router has answered, and otherwise throws {@link ShunterException}. Where an id is asked for,
 * an array's will do. Later releases add operations, so do not implement this.
 */
public interface ShunterClient extends AutoCloseable {
    /** Checks all the jobs before it sends any. The router may still refuse some, which the result counts. */
    Submission.Result submit(Submission submission, SubmitListener listener);

    Rerun.Result rerun(Rerun rerun, SubmitListener listener);

    /** Takes this many consecutive {@linkplain Numbering job numbers}, all above any that the cluster has given out. Returns the first. */
    long takeNumbers(int count);

    /** Waits for jobs to end, without a timeout for ever. */
    WaitResult await(String pool, List<String> ids, @Nullable Duration timeout, Listener listener);

    /** Removes waiting jobs, and ends running ones with their child processes. */
    ChangeResult cancel(String pool, Selection jobs, Listener listener);

    /** Has running jobs stopped, to wait again and go on later. That uses no retry. */
    ChangeResult requeue(String pool, List<String> ids, Listener listener);

    /** Sends running jobs a signal. This takes no array's id. */
    ChangeResult signal(String pool, List<String> ids, Signal signal, Listener listener);

    /** Gives waiting jobs another weight. */
    ChangeResult reweight(String pool, List<String> ids, double weight, Listener listener);

    /** Changes, holds or releases waiting jobs, and changes the time limit of running ones. */
    ChangeResult update(String pool, List<String> ids, Changes changes, Listener listener);

    /** Memory stays bounded, however many there are. */
    JobQuery.Result jobs(JobQuery query, JobQuery.Sink sink);

    /** The most core-seconds first. With no pool, that of all. The listener is told if records of the period are missing. */
    List<Usage> usage(@Nullable String pool, Duration since, Usage.Grouping by, Listener listener);

    /** With no pool, that of the latest job of this id in any. */
    History history(@Nullable String pool, String id);

    /** What a job has printed in its latest attempt: so far, or on to its end. */
    void logs(String pool, String id, boolean follow, OutputListener listener);

    /** Carries the frames of the streams that have this secret, until it is closed. It is for {@link JobStream}. The receiver must not wait. */
    Link link(String secret, Consumer<Frame> receiver);

    /** Gives the listener events, each pool's in order. */
    void watch(EventQuery query, Listener listener);

    /** By name, with those that have lately closed. */
    List<PoolInfo> pools();

    PoolInfo pool(String name);

    /** By kind, and then by owner. */
    List<Estimate> estimates(String pool);

    /** A pool with the default settings needs no opening. */
    Event openPool(String pool, PoolOptions options);

    /** Returns the pool once its status shows the change. */
    PoolInfo share(String pool, Sharing change);

    /** Closes a pool to new jobs. Held jobs are cancelled, the others finish, and then the workers exit. */
    Event closePool(String pool);

    /** Has slots hand back their queues, finish what they run, and leave. A worker's name stands for all its machines. */
    List<Event> drain(String pool, List<String> names, Listener listener);

    /** Sets limits for the jobs that come from now on, or names for Slurm's commands. Returns the pool once its status shows the change. */
    PoolInfo setRules(String pool, PoolRules change);

    /**
     * Has workers take no jobs until they are resumed, even after a restart. Their running jobs go on.
     *
     * @param at when the pause begins, or null for now. Until then they take only jobs that should end in time
     */
    PoolInfo pause(String pool, List<String> workers, String reason, @Nullable Instant at);

    /** Puts back workers that are paused, draining or set aside. A machine's name stands for its worker. */
    List<Event> resume(String pool, List<String> names, Listener listener);

    /** Forgets workers that are lost, or that have left while they were paused. */
    PoolInfo remove(String pool, List<String> workers);

    /** False if it is known that none runs. Lists then show how the last one left things. */
    boolean hasRouter();

    @Override
    void close();
}
