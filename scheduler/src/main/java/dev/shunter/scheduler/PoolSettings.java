package dev.shunter.scheduler;

/**
 * What a pool is opened with.
 *
 * @param live whether workers say when jobs end. Otherwise the pool replays: it ends each job after its actual time
 * @param lease how long a worker may be silent before its jobs are assigned again
 * @param maxJobs the most unfinished jobs that the pool holds
 * @param oldestShare under {@code auto}, the share of each class's time that goes to the jobs that have waited longest
 */
public record PoolSettings(boolean live, Policy policy, ReleaseFactor c, long lease, int maxJobs, double oldestShare) {
    public static final long DEFAULT_LEASE = 15_000_000;
    public static final int DEFAULT_MAX_JOBS = 2_000_000;

    public static final double DEFAULT_OLDEST_SHARE = 0.1;

    /** Of a replay pool. A live one learns its own. */
    public static final long DEFAULT_STOP_COST = 120_000_000;

    public PoolSettings {
        if (!(oldestShare >= 0 && oldestShare <= 1)) {
            throw new IllegalArgumentException("the oldest jobs' share must be from 0 to 1");
        }
        if (policy != Policy.AUTO && oldestShare != DEFAULT_OLDEST_SHARE) {
            throw new IllegalArgumentException(
                    "only the policy auto gives the oldest jobs a share, and the policy is " + policy.label());
        }
        if (lease < 2_000_000 || lease > 86_400_000_000L) {
            throw new IllegalArgumentException("the lease must be from 2 seconds to a day");
        }
        if (maxJobs < 1 || maxJobs > Limits.JOBS) {
            throw new IllegalArgumentException("the most jobs in a pool must be from 1 to " + Limits.JOBS);
        }
    }

    public PoolSettings withOldestShare(double share) {
        return new PoolSettings(live, policy, c, lease, maxJobs, share);
    }

    public static PoolSettings replay(Policy policy, ReleaseFactor c) {
        return new PoolSettings(false, policy, c, DEFAULT_LEASE, Limits.JOBS, DEFAULT_OLDEST_SHARE);
    }

    public static PoolSettings live(Policy policy) {
        return new PoolSettings(
                true, policy, ReleaseFactor.TWO_THIRDS, DEFAULT_LEASE, DEFAULT_MAX_JOBS, DEFAULT_OLDEST_SHARE);
    }
}
