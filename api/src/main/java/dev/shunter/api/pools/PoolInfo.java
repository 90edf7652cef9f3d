package dev.shunter.api.pools;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A pool, as its router last described it.
 *
 * @param live false for a pool that replays a trace
 * @param machineCount with any that its status had no room to list
 * @param workers those that are set aside, and then those on which jobs have failed
 * @param lacks what the jobs that no machine can run are waiting for, in words
 * @param owners the 100 who hold the most, and all who have a share or a cap of their own
 * @param resources of the workers that have any
 * @param pauses with those that have yet to begin, by the worker's name
 * @param lost the workers whose lease has lapsed, until they return or are removed
 * @param json the whole status, as docs/topics.md gives it
 */
public record PoolInfo(
        String name,
        boolean live,
        String policy,
        Phase phase,
        Jobs jobs,
        long machineCount,
        List<Machine> machines,
        List<Worker> workers,
        List<String> lacks,
        boolean fairShare,
        List<Owner> owners,
        List<Resources> resources,
        PoolRules rules,
        List<Pause> pauses,
        List<Lost> lost,
        String json) {
    /** A pool's life, in order. */
    public enum Phase {
        OPEN,
        CLOSING,
        CLOSED
    }

    /** How many are in each state. The failed include those that timed out. */
    public record Jobs(long running, long queued, long held, long succeeded, long failed, long cancelled) {}

    /**
     * One owner's use.
     *
     * @param name null for the jobs that have no owner
     * @param cap the most slots that they may hold
     * @param slots those that their running jobs hold, as are the GPUs
     */
    public record Owner(
            @Nullable String name,
            double share,
            @Nullable Integer cap,
            int slots,
            int running,
            int waiting,
            @Nullable Integer capGpus,
            long gpus) {}

    /**
     * An administrator's order that a worker takes no jobs.
     *
     * @param reason it may be empty
     * @param at when it began, or will begin
     */
    public record Pause(
            String worker, String reason, @Nullable String by, Instant at, boolean begun) {}

    /**
     * A lost worker, with what it had.
     *
     * @param memory in bytes, or 0 if it counted none
     */
    public record Lost(String worker, String machineClass, int slots, long memory, int gpus, Instant at) {}

    /**
     * One slot of a worker.
     *
     * @param state {@code idle}, {@code busy}, {@code draining}, {@code paused} or {@code set aside}
     * @param job the one that it runs, unless the pool is too large to say
     */
    public record Machine(
            String name,
            String machineClass,
            String state,
            int queued,
            @Nullable String job) {}

    /**
     * How a worker's runs have gone.
     *
     * @param state {@code active}, {@code failing} or {@code unwell}
     * @param reason why it is set aside
     * @param nextTry how soon one that is failing gets another
     */
    public record Worker(
            String name,
            String state,
            long succeeded,
            long failed,
            @Nullable String reason,
            @Nullable Duration nextTry) {}

    /**
     * What one worker has, and how much of that its jobs hold, by name. Memory is in bytes.
     *
     * @param slots those that take jobs
     * @param total without memory that has no limit
     */
    public record Resources(
            String worker, String machineClass, int slots, Map<String, Long> total, Map<String, Long> held) {}
}
