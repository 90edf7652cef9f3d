package dev.shunter.streams.hosting;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Rerun;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.RepeatDetails;
import dev.shunter.streams.records.Fingerprint;
import dev.shunter.streams.records.Input;
import dev.shunter.streams.records.Translator;
import dev.shunter.streams.store.FinishedJobs;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Refuses the id of a live job that has finished, as the pool does an unfinished one's. Of both it says whether it is the same job. */
final class UsedIds {
    private UsedIds() {}

    /**
     * Throws {@link Refusal}.
     *
     * @param rerun the end that the job is to follow. It may use its id again if that end is still its last
     */
    static void checkNotFinished(String pool, Job job, @Nullable Rerun rerun, PartitionContext shared) {
        FinishedJobs.Entry finished = shared.finished().find(pool, job.id(), shared.now());
        if (finished == null) {
            return;
        }
        if (finished.tally() != null) {
            throw new Refusal(
                    Refusal.Reason.INVALID, "an array has this id, which is free again from " + finished.freeFrom());
        }
        if (rerun == null) {
            throw new Refusal(
                    Refusal.Reason.ALREADY_FINISHED,
                    "a job with this id finished at " + finished.at() + ", and the id is free again from "
                            + finished.freeFrom());
        }
        if (finished.attempt() != rerun.attempt()
                || finished.outcome() != rerun.outcome()
                || !List.of().equals(Fingerprint.differences(job, finished.fingerprint()))) {
            throw new Refusal(
                    Refusal.Reason.ALREADY_FINISHED,
                    "the job's last end is that of attempt " + finished.attempt() + ", at " + finished.at());
        }
    }

    /** Rejects any input. The pool is null if none of that name is open. */
    static void reject(Input input, Refusal refusal, @Nullable Pool pool, PartitionContext shared) {
        List<String> differs = differences(input, refusal.reason(), pool, shared);
        shared.outbox()
                .reject(
                        input,
                        differs == null || differs.isEmpty()
                                ? refusal
                                : new Refusal(
                                        refusal.reason(),
                                        refusal.getMessage() + "; this one differs in " + String.join(", ", differs)),
                        pool,
                        differs == null ? null : new RepeatDetails(differs));
    }

    /** Null unless it is a live job that was refused for its id, and can be compared with the one that has it. */
    private static @Nullable List<String> differences(
            Input input, Refusal.Reason reason, @Nullable Pool pool, PartitionContext shared) {
        JobSubmission submitted = reason == Refusal.Reason.DUPLICATE || reason == Refusal.Reason.ALREADY_FINISHED
                ? Translator.submission(input.message())
                : null;
        if (submitted == null || submitted.getRelease() != null) {
            return null;
        }
        Job job = Translator.liveJob(submitted, input.envelope(), 0, shared.classLists());
        Job unfinished = pool == null ? null : pool.job(job.id());
        if (unfinished != null) {
            return Fingerprint.differences(job, Fingerprint.of(unfinished));
        }
        FinishedJobs.Entry finished = shared.finished().find(input.pool(), job.id(), shared.now());
        return finished == null ? null : Fingerprint.differences(job, finished.fingerprint());
    }
}
