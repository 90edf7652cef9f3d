package dev.shunter.streams.store;

import dev.shunter.records.Interner;
import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.HoldReason;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Setbacks;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Topic;
import dev.shunter.schemas.WireException;
import dev.shunter.streams.earlier.EarlierEntries;
import dev.shunter.streams.state.StoredJob;
import dev.shunter.streams.state.StoredPlan;
import dev.shunter.streams.state.StoredProgress;
import dev.shunter.streams.state.StoredSetbacks;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** An unfinished job's entry: its submission, and where it stands. */
final class JobFormat {
    private static final EntryCodec<StoredJob> CODEC = new EntryCodec<>(StoredJob::new, EarlierEntries::job);

    private JobFormat() {}

    static byte[] write(PoolStore.JobEntry entry) {
        // The key has the pool's name.
        ByteBuffer submission = ByteBuffer.wrap(Codec.AVRO.encode(JobRecords.toReplay("", entry.job())));
        StoredPlan plan = entry.plan().equals(PoolStore.Plan.NONE) ? null : stored(entry.plan());
        return CODEC.write(new StoredJob(
                submission,
                entry.stage().name(),
                entry.machine(),
                entry.time(),
                entry.attempt(),
                entry.failures(),
                plan));
    }

    static PoolStore.JobEntry read(long arrival, byte[] value, boolean live, Interner interner) {
        StoredJob stored = CODEC.read(value);
        JobSubmission submission = submissionOf(stored);
        long release = submission.getRelease();
        // What a job needs of its worker depends on its mode, and a live job is submitted with no release.
        submission.setRelease(live ? null : release);
        Job job = JobRecords.toJob(submission, submission.getJob(), release, interner);
        PoolStore.Plan plan = stored.getPlan() == null ? PoolStore.Plan.NONE : plan(stored.getPlan(), job, interner);
        return new PoolStore.JobEntry(
                arrival,
                job,
                PoolStore.Stage.valueOf(stored.getStage()),
                stored.getMachine(),
                stored.getTime(),
                stored.getAttempt(),
                stored.getFailures(),
                plan);
    }

    private static JobSubmission submissionOf(StoredJob stored) {
        try {
            return (JobSubmission) Codec.decode(Topic.ARRIVALS, EntryCodec.bytesOf(stored.getSubmission()));
        } catch (WireException e) {
            throw EntryCodec.tooNew("a job that this release cannot read (" + e.getMessage() + ")");
        }
    }

    private static StoredPlan stored(PoolStore.Plan plan) {
        Map<String, Long> estimate = new TreeMap<>();
        RunTimes times = plan.estimate();
        if (times != null) {
            times.classes().forEach(name -> estimate.put(name, times.expected(name)));
        }
        HoldReason holdReason = plan.holdReason();
        return new StoredPlan(
                estimate,
                plan.trial(),
                plan.otherMachines(),
                plan.byAge(),
                plan.setbacks().equals(Setbacks.NONE) ? null : ByName.toAvro(plan.setbacks(), StoredSetbacks.class),
                plan.awaits(),
                holdReason == null ? null : holdReason.name(),
                plan.width(),
                plan.gpus(),
                plan.progress().equals(Progress.NONE) ? null : ByName.toAvro(plan.progress(), StoredProgress.class),
                plan.promisedOn());
    }

    private static PoolStore.Plan plan(StoredPlan plan, Job job, Interner interner) {
        return new PoolStore.Plan(
                plan.getEstimate().isEmpty() ? null : JobRecords.byClass(plan.getEstimate(), Map.of(), interner),
                plan.getTrial(),
                List.copyOf(plan.getOtherMachines()),
                plan.getByAge(),
                restored(plan.getSetbacks(), Setbacks.class, Setbacks.NONE),
                // The jobs of an array then share one list.
                plan.getAwaits().equals(job.ties().after()) ? job.ties().after() : List.copyOf(plan.getAwaits()),
                plan.getHoldReason() == null ? null : HoldReason.valueOf(plan.getHoldReason()),
                plan.getWidth(),
                List.copyOf(plan.getGpus()),
                restored(plan.getProgress(), Progress.class, Progress.NONE),
                plan.getPromisedOn());
    }

    /** Jobs with nothing to say share the one value for that. */
    private static <T> T restored(@Nullable SpecificRecordBase stored, Class<T> type, T none) {
        T value = stored == null ? none : ByName.fromAvro(stored, type);
        return value.equals(none) ? none : value;
    }
}
