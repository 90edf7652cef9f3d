package dev.shunter.records;

import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.CancelJobs;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobChange;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Join;
import dev.shunter.schemas.OpenPool;
import dev.shunter.schemas.PoolOpening;
import dev.shunter.schemas.PoolRequest;
import dev.shunter.schemas.ReweightJob;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.WorkerCount;
import dev.shunter.schemas.WorkerGroup;
import dev.shunter.schemas.WorkerJoin;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Widens the shorter records, which other programs send and stores hold, into the one form that the router works with. */
public final class OlderRecords {
    /** An earlier record for a job. Its fields are a {@link JobSubmission}'s of the same names. */
    private static final class Form<T extends SpecificRecordBase> {
        private final Supplier<T> blank;
        private final int[] shared;
        private final int[] lacking;

        Form(Supplier<T> blank) {
            Schema older = blank.get().getSchema();
            Schema newest = JobSubmission.getClassSchema();
            this.blank = blank;
            this.shared = older.getFields().stream()
                    .mapToInt(field -> newest.getField(field.name()).pos())
                    .toArray();
            this.lacking = newest.getFields().stream()
                    .filter(field -> older.getField(field.name()) == null)
                    .mapToInt(Schema.Field::pos)
                    .toArray();
        }

        @Nullable
        T narrow(JobSubmission job) {
            for (int field : lacking) {
                if (!Objects.equals(DEFAULTS.get(field), job.get(field))) {
                    return null;
                }
            }
            T record = blank.get();
            for (int field = 0; field < shared.length; field++) {
                record.put(field, job.get(shared[field]));
            }
            return record;
        }

        JobSubmission widen(T record) {
            JobSubmission job = JobRecords.blank();
            for (int field = 0; field < shared.length; field++) {
                job.put(shared[field], record.get(field));
            }
            return job;
        }
    }

    private static final JobSubmission DEFAULTS = JobRecords.blank();
    private static final Form<SubmitJob> FIRST = new Form<>(SubmitJob::new);
    private static final Form<JobRequest> SECOND = new Form<>(JobRequest::new);

    private OlderRecords() {}

    /** For a job's status, whose schema has this record. Null if that cannot say all of the job. */
    public static @Nullable JobRequest asRequest(JobSubmission job) {
        return SECOND.narrow(job);
    }

    /** Null if the record submits no job. Throws {@link IllegalArgumentException} for a {@link SubmitJob} with no time. */
    public static @Nullable JobSubmission submission(@Nullable SpecificRecordBase record) {
        if (record instanceof SubmitJob job) {
            if (job.getTime().isEmpty()) {
                throw new IllegalArgumentException("the job has no expected time for any class");
            }
            return FIRST.widen(job);
        }
        if (record instanceof JobRequest job) {
            return SECOND.widen(job);
        }
        return record instanceof JobSubmission job ? job : null;
    }

    /** Null if the record changes no job. */
    public static @Nullable JobChange change(SpecificRecordBase record) {
        if (record instanceof CancelJob old) {
            return new JobChange(old.getPool(), JobRecords.CANCEL, old.getJob(), null, null, null, null, null);
        } else if (record instanceof CancelJobs old) {
            return new JobChange(old.getPool(), JobRecords.CANCEL, null, old.getOwner(), null, null, null, null);
        } else if (record instanceof ReweightJob old) {
            return new JobChange(
                    old.getPool(), JobRecords.REWEIGHT, old.getJob(), null, old.getWeight(), null, null, null);
        }
        return record instanceof JobChange change ? change : null;
    }

    /** Null if the record opens no pool. */
    public static @Nullable PoolOpening poolOpening(SpecificRecordBase record) {
        PoolRequest old = poolRequest(record);
        if (old == null) {
            return record instanceof PoolOpening opening ? opening : null;
        }
        List<WorkerGroup> workers = old.getMachines().stream()
                .map(group ->
                        new WorkerGroup(group.getMachineClass(), group.getCount(), group.getSlots(), null, 0, Map.of()))
                .toList();
        return new PoolOpening(
                old.getPool(),
                old.getMode(),
                old.getPolicy(),
                old.getC(),
                workers,
                old.getLease(),
                old.getMaxJobs(),
                old.getOldestShare(),
                null);
    }

    private static @Nullable PoolRequest poolRequest(SpecificRecordBase record) {
        if (!(record instanceof OpenPool old)) {
            return record instanceof PoolRequest request ? request : null;
        }
        List<WorkerCount> workers = old.getMachines().stream()
                .map(group -> new WorkerCount(group.getMachineClass(), group.getCount(), null))
                .toList();
        return new PoolRequest(
                old.getPool(),
                old.getMode(),
                old.getPolicy(),
                old.getC(),
                workers,
                old.getLease(),
                old.getMaxJobs(),
                null);
    }

    /** Null if the record is no worker's request to join. */
    public static @Nullable WorkerJoin join(SpecificRecordBase record) {
        if (record instanceof Join old) {
            return new WorkerJoin(
                    old.getPool(),
                    old.getWorker(),
                    old.getMachineClass(),
                    old.getMachines(),
                    old.getAgain(),
                    List.of(),
                    null,
                    0,
                    Map.of());
        }
        return record instanceof WorkerJoin join ? join : null;
    }

    /** For a completion of release 1, which carries no status. The timestamp is its record's. */
    public static JobStatus statusOf(Completion end, long timestamp) {
        LongFunction<Instant> at = time -> Instant.ofEpochMilli(timestamp - (end.getTime() - time) / 1000);
        return new JobStatus(
                end.getPool(),
                end.getJob(),
                end.getSequence(),
                end.getOutcome().name().toLowerCase(Locale.ROOT),
                end.getAttempt(),
                at.apply(end.getRelease()),
                end.getStart() == null ? null : at.apply(end.getStart()),
                at.apply(end.getTime()),
                end.getMachine(),
                null,
                null,
                List.of(),
                end.getExitStatus(),
                null,
                null,
                null);
    }
}
