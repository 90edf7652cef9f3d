package dev.shunter.streams.legacy;

import dev.shunter.scheduler.Conditions;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Launch;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import dev.shunter.schemas.CancelJobs;
import dev.shunter.schemas.GiveBack;
import dev.shunter.schemas.JobChange;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.PoolOpening;
import dev.shunter.schemas.PoolRequest;
import dev.shunter.schemas.ResumeWorkers;
import dev.shunter.schemas.ReweightJob;
import dev.shunter.schemas.ShareChange;
import dev.shunter.schemas.WorkerFault;
import dev.shunter.schemas.WorkerJoin;
import java.util.Set;
import org.apache.avro.specific.SpecificRecordBase;

/**
 * Which format version a thing needs. Version N is what release N brought. Whatever an earlier release could have had is
 * written as that release would write it, so its routers can take a partition back during an upgrade.
 */
public final class Versions {
    public static final byte FIRST = 1;
    public static final byte SECOND = 2;
    public static final byte THIRD = 3;
    public static final byte CURRENT = 4;

    private static final Set<Class<?>> SECOND_INPUTS = Set.of(
            JobRequest.class,
            PoolRequest.class,
            WorkerFault.class,
            ResumeWorkers.class,
            ReweightJob.class,
            CancelJobs.class);

    private Versions() {}

    public static byte ofInput(SpecificRecordBase message) {
        return message instanceof JobSubmission
                        || message instanceof JobChange
                        || message instanceof WorkerJoin
                        || message instanceof ShareChange
                        || message instanceof PoolOpening
                        || message instanceof GiveBack
                ? THIRD
                : SECOND_INPUTS.contains(message.getClass()) ? SECOND : FIRST;
    }

    /** Of a pool that has just opened. */
    public static byte of(PoolSettings settings) {
        return settings.policy() == Policy.AUTO ? SECOND : FIRST;
    }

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

    /** For a pool that has used nothing past this version. */
    public static PoolStore limit(PoolStore store, byte version) {
        return version == FIRST ? new WithoutSafeguards(store) : store;
    }
}
