package dev.shunter.streams.legacy;

import dev.shunter.scheduler.Conditions;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Launch;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;

/**
 * The formats of stored entries. Version N is what release N brought. A job is written in the earliest that can hold it.
 */
public final class Versions {
    public static final byte FIRST = 1;
    public static final byte SECOND = 2;
    public static final byte THIRD = 3;
    public static final byte CURRENT = 4;

    private Versions() {}

    public static byte of(PoolStore.JobEntry entry) {
        Launch launch = entry.job().launch();
        if (!launch.settings().isEmpty()
                || !entry.job().ties().conditions().equals(Conditions.NONE)
                || entry.plan().holdReason() != null
                || entry.stage() == PoolStore.Stage.HANDED
                || entry.job().traits().resumable()
                || !entry.plan().progress().equals(Progress.NONE)
                || entry.plan().promisedOn() != null
                || !entry.job().traits().needs().resources().isEmpty()) {
            return THIRD;
        }
        return needsDetails(entry.job())
                        || !entry.plan().equals(PoolStore.Plan.NONE)
                        || launch.maxLostWorkers() != Launch.DEFAULT_MAX_LOST_WORKERS
                ? SECOND
                : FIRST;
    }

    /** Whether its events have more to say than release 1's could. */
    public static boolean needsDetails(Job job) {
        return !job.times().isFixed()
                || !job.traits().equals(Traits.PLAIN)
                || !job.ties().equals(Ties.NONE);
    }
}
