package dev.shunter.streams.hosting;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Rerun;
import dev.shunter.schemas.RepeatDetails;
import dev.shunter.streams.records.Fingerprint;
import dev.shunter.streams.records.Input;
import dev.shunter.streams.store.FinishedJobs;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Refuses a live job whose id is in use, and says whether it is the same job. */
final class UsedIds {
    private UsedIds() {}

    /**
     * Returns whether the job was refused.
     *
     * @param rerun the end that the job is to follow. It may use its id again if that end is still its last
     * @param pool null if none of that name is open
     */
    static boolean refuse(Input input, Job job, @Nullable Rerun rerun, @Nullable Pool pool, PartitionContext shared) {
        Job unfinished = pool == null || pool.phase() != Event.Phase.OPEN ? null : pool.job(job.id());
        FinishedJobs.Entry finished = shared.finished().find(input.pool(), job.id(), shared.now());
        Refusal.Reason reason;
        String message;
        byte[] earlier;
        if (finished != null && finished.tally() != null) {
            throw new Refusal(
                    Refusal.Reason.INVALID, "an array has this id, which is free again from " + finished.freeFrom());
        } else if (unfinished != null) {
            reason = Refusal.Reason.DUPLICATE;
            message = "a job with this id is in the pool and has not finished";
            earlier = Fingerprint.of(unfinished);
        } else if (finished != null) {
            reason = Refusal.Reason.ALREADY_FINISHED;
            message = rerun != null
                    ? "the job's last end is that of attempt " + finished.attempt() + ", at " + finished.at()
                    : "a job with this id finished at " + finished.at() + ", and the id is free again from "
                            + finished.freeFrom();
            earlier = finished.fingerprint();
        } else {
            return false;
        }
        List<String> differs = Fingerprint.differences(job, earlier);
        if (unfinished == null
                && finished != null
                && rerun != null
                && List.of().equals(differs)
                && finished.attempt() == rerun.attempt()
                && finished.outcome() == rerun.outcome()) {
            return false;
        }
        shared.outbox()
                .reject(
                        input,
                        new Refusal(
                                reason,
                                differs == null || differs.isEmpty()
                                        ? message
                                        : message + "; this one differs in " + String.join(", ", differs)),
                        pool,
                        differs == null ? null : new RepeatDetails(differs));
        return true;
    }
}
