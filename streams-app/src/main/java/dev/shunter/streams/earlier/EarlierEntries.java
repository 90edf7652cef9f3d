package dev.shunter.streams.earlier;

import dev.shunter.avro.AvroBinary;
import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.streams.state.EarlierJob;
import dev.shunter.streams.state.EarlierRun;
import dev.shunter.streams.state.StoredBookmark;
import dev.shunter.streams.state.StoredEnd;
import dev.shunter.streams.state.StoredJob;
import dev.shunter.streams.state.StoredPlan;
import dev.shunter.streams.state.StoredPool;
import dev.shunter.streams.state.StoredProgress;
import dev.shunter.streams.state.StoredRun;
import dev.shunter.streams.state.StoredSetbacks;
import dev.shunter.streams.state.StoredStopCause;
import dev.shunter.streams.state.StoredTally;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.Uuid;

/** The entries that formats 1 to 3 laid out otherwise, as format 4 has them. Avro resolves all the others by itself. */
public final class EarlierEntries {
    private static final AvroBinary<EarlierJob> JOBS = new AvroBinary<>(EarlierJob::new);
    private static final AvroBinary<StoredPool> POOLS = new AvroBinary<>(StoredPool::new);
    private static final AvroBinary<StoredTally> TALLIES = new AvroBinary<>(StoredTally::new);
    private static final List<String> OUTCOMES = List.of("SUCCEEDED", "FAILED", "TIMED_OUT", "CANCELLED");

    private EarlierEntries() {}

    public static <T extends SpecificRecordBase> T read(AvroBinary<T> binary, byte[] value) {
        return binary.read(value, 1, EarlierSchemas.of(binary.schema().getName(), value[0]));
    }

    /** Format 3 stored a bookmark as a closed pool. */
    public static StoredBookmark bookmark(byte[] value) {
        StoredPool pool = read(POOLS, value);
        return new StoredBookmark(
                new Uuid(pool.getAccepted(), pool.getSucceeded()).toString(),
                pool.getSequence(),
                -1,
                pool.getClock(),
                pool.getFailed());
    }

    /** An array has its tally. A job has version 1, and from release 2 on its outcome, attempt and fingerprint. */
    public static StoredEnd end(byte[] value) {
        if (value.length == 1 || value[0] != 1) {
            return new StoredEnd(null, 0, ByteBuffer.allocate(0), value.length == 1 ? null : read(TALLIES, value));
        }
        ByteBuffer bytes = ByteBuffer.wrap(value).position(1);
        return new StoredEnd(OUTCOMES.get(bytes.get()), bytes.getInt(), bytes, null);
    }

    public static StoredJob job(byte[] value) {
        EarlierJob job = read(JOBS, value);
        return new StoredJob(
                ByteBuffer.wrap(Codec.AVRO.encode(submission(job))),
                job.getStage(),
                job.getMachine(),
                job.getTime(),
                job.getAttempt(),
                job.getFailures(),
                plan(job));
    }

    private static JobSubmission submission(EarlierJob job) {
        JobSubmission record = JobRecords.blank();
        record.setPool("");
        record.setJob(job.getId());
        record.setRelease(job.getRelease());
        record.setWeight(job.getWeight());
        if (job.getExpected().contains(RunTimes.UNKNOWN)) {
            record.setClasses(job.getClasses());
        }
        record.setTime(byClass(job.getClasses(), job.getExpected()));
        record.setActual(byClass(job.getClasses(), job.getActual()));
        record.setAnyTime(job.getOtherwise() > 0 ? job.getOtherwise() : null);
        record.setScv(job.getScv());
        record.setArgs(job.getArgs());
        record.setLaunch(job.getLaunch());
        record.setRetries(job.getRetries());
        record.setTimeLimit(job.getTimeLimit() == 0 ? null : job.getTimeLimit());
        record.setMaxLostWorkers(job.getMaxLostWorkers());
        record.setKind(job.getKind());
        record.setSize(job.getSize());
        record.setOwner(job.getOwner());
        record.setResumable(job.getResumable());
        JobRecords.write(JobNeeds.of(job.getSlots()).with(Resources.of(job.getResources())), record);
        JobRecords.write(
                new Ties(
                        job.getArray(),
                        job.getArraySize(),
                        job.getAfter(),
                        Set.copyOf(job.getAfterAny()),
                        Set.copyOf(job.getAfterFailure()),
                        Set.of(),
                        Set.of(),
                        false,
                        job.getThrottle(),
                        job.getHold(),
                        job.getBegin()),
                record);
        return record;
    }

    private static StoredPlan plan(EarlierJob job) {
        EarlierRun run = job.getRun();
        StoredRun current = null;
        if (run != null) {
            StoredStopCause stop =
                    run.getStopReason() == null ? null : new StoredStopCause(run.getStopReason(), run.getStopSubject());
            current = new StoredRun(run.getWhole(), run.getBefore(), run.getSafeUntil(), stop, run.getStoppedAt());
        }
        return new StoredPlan(
                byClass(job.getEstimatedClasses(), job.getEstimates()),
                job.getTrial(),
                job.getOtherMachines(),
                job.getByAge(),
                new StoredSetbacks(job.getFailedOn(), job.getLostWorkers(), job.getWaitsFor()),
                job.getAwaits(),
                job.getHoldReason(),
                job.getWidth(),
                job.getGpus(),
                new StoredProgress(job.getRuns(), job.getWorked(), current),
                job.getPromisedOn());
    }

    /** A negative time stands for none. */
    private static Map<String, Long> byClass(List<String> classes, List<Long> times) {
        Map<String, Long> byClass = new HashMap<>();
        for (int i = 0; i < times.size(); i++) {
            if (times.get(i) > 0) {
                byClass.put(classes.get(i), times.get(i));
            }
        }
        return byClass;
    }
}
