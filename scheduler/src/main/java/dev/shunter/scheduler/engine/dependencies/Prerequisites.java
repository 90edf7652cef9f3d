package dev.shunter.scheduler.engine.dependencies;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.Ties;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Where the ids that a job comes after stand as it arrives.
 *
 * @param pending those that have yet to end
 * @param failure why the job can never start, if one has not ended as it must
 */
public record Prerequisites(List<String> pending, @Nullable String failure) {
    private static final Prerequisites NONE = new Prerequisites(List.of(), null);

    /**
     * Throws {@link Refusal} for an id that the pool does not know.
     *
     * @param again whether the job has been accepted before. What has been forgotten since then holds nothing up
     * @param isRunning takes the id of an unfinished job
     */
    public static Prerequisites of(Job job, boolean again, Tallies tallies, Predicate<String> isRunning) {
        List<String> after = job.ties().after();
        if (after.isEmpty()) {
            return NONE;
        }
        List<String> pending = new ArrayList<>();
        String failure = null;
        for (String id : new LinkedHashSet<>(after)) {
            if (id.equals(job.id()) || id.equals(job.ties().array())) {
                throw new Refusal(Refusal.Reason.INVALID, "a job cannot come after itself or its own array");
            }
            Note.Tally tally = tallies.isUnfinishedJob(id) ? null : tallies.find(id);
            Ties ties = job.ties();
            String objection = null;
            if (ties.afterStart().contains(id) && tally != null) {
                throw new Refusal(
                        Refusal.Reason.INVALID, "'" + id + "' is an array; name the jobs of it that must have started");
            } else if (ties.afterStart().contains(id) && tallies.isUnfinishedJob(id) && isRunning.test(id)) {
                continue;
            }
            if (tallies.isUnfinishedJob(id) || (tally != null && !tally.isOver())) {
                pending.add(id);
                objection = tally != null && ties.needsSuccessOf(id) ? Dependents.failure(tally) : null;
            } else if (tally != null) {
                objection = ties.objectionTo(id, Dependents.failure(tally));
            } else {
                Result.Kind outcome = tallies.archive().outcomeOf(id);
                if (outcome != null) {
                    objection = ties.objectionTo(id, Dependents.failure(id, outcome));
                } else if (!again) {
                    throw new Refusal(
                            Refusal.Reason.UNKNOWN_JOB,
                            "it is to come after '" + id + "', and the pool knows no job or array of that id");
                }
            }
            failure = failure != null ? failure : objection;
        }
        // The jobs of an array then share one list.
        return new Prerequisites(pending.equals(after) ? after : List.copyOf(pending), failure);
    }
}
