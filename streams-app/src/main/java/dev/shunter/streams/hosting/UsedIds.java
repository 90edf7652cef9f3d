package dev.shunter.streams.hosting;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Refusal.Reason;
import dev.shunter.scheduler.RerunOf;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.RepeatDetails;
import dev.shunter.streams.records.Fingerprint;
import dev.shunter.streams.records.Input;
import dev.shunter.streams.records.Translator;
import dev.shunter.streams.store.FinishedJobs;
import dev.shunter.streams.store.PoolEntries;
import dev.shunter.streams.store.TaskSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.commons.codec.digest.MurmurHash3;
import org.jspecify.annotations.Nullable;

/**
 * Refuses the id of a live job that has finished, as the pool does an unfinished one's. Of both it says whether it is the same job.
 *
 * <p>A finished job is remembered for the duplicate window. An array's tasks are remembered until that has passed after the last
 * of them, however long ago the first ended.
 */
final class UsedIds {
    private final PoolEntries entries;
    private final PartitionContext shared;
    private final FinishedJobs finished;
    private final NumberedIds numbered;

    /** Those that have gained a task or come to rest since the last save. */
    private final Map<String, TaskSet> changed = new HashMap<>();

    /** The arrays' tallies: null for one that is not known. */
    private final Function<String, Note.@Nullable Tally> tallies;

    UsedIds(PoolEntries entries, PartitionContext shared, Function<String, Note.@Nullable Tally> tallies) {
        this.entries = entries;
        this.shared = shared;
        this.finished = shared.finished();
        this.numbered = new NumberedIds(entries.pool(), shared);
        this.tallies = tallies;
    }

    /** For a name under which no pool is open. */
    static UsedIds withoutPool(PoolEntries entries, PartitionContext shared) {
        return new UsedIds(entries, shared, shared.finished().archiveOf(entries.pool(), shared.wallClock())::tallyOf);
    }

    /**
     * For a job that is not among the unfinished. Throws {@link Refusal}.
     *
     * @param rerun the end that the job is to follow. It may use its id again if that end is still its last
     */
    void check(Job job, @Nullable RerunOf rerun) {
        FinishedJobs.Entry end = finished.find(entries.pool(), job.id(), shared.now());
        if (end == null) {
            checkArray(job, rerun != null);
        } else if (end.tally() != null) {
            throw new Refusal(Reason.ID_IN_USE, "an array has this id, which is free again from " + end.freeFrom());
        } else if (rerun == null) {
            throw new Refusal(
                    Reason.ALREADY_FINISHED,
                    "a job with this id finished at " + end.at()
                            + (job.ties().array() != null ? "" : ", and the id is free again from " + end.freeFrom()));
        } else if (end.attempt() != rerun.attempt()
                || end.outcome() != rerun.outcome()
                || !List.of().equals(Fingerprint.differences(job, end.fingerprint()))) {
            throw new Refusal(
                    Reason.ALREADY_FINISHED,
                    "the job's last end is that of attempt " + end.attempt() + ", at " + end.at());
        }
    }

    /**
     * For a user who is no administrator. Another's job must not pass for a repeat, nor another's array gain a task. Throws {@link Refusal}.
     *
     * @param unfinished the job that has its id, if any
     */
    void checkOwner(Job job, String user, @Nullable Job unfinished) {
        FinishedJobs.Entry end = unfinished != null ? null : finished.find(entries.pool(), job.id(), shared.now());
        if (unfinished != null
                ? !user.equals(unfinished.traits().owner())
                : end != null && end.tally() == null && !Fingerprint.isOwnedBy(end.fingerprint(), user)) {
            throw new Refusal(Reason.NOT_OWNER, "a job that is not " + user + "'s has this id");
        }
        String array = NumberedIds.arrayOf(job);
        if (array != null && tallies.apply(array) != null) {
            TaskSet tasks = tasksOf(array);
            if (tasks == null || !tasks.isOwnedBy(user)) {
                throw new Refusal(Reason.NOT_OWNER, "an array that is not " + user + "'s has the id '" + array + "'");
            }
        }
    }

    /** False if the pool cannot tell, since an earlier release took the array. */
    boolean isOthersArray(String array, String user) {
        TaskSet tasks = tasksOf(array);
        return tasks != null && !tasks.isOwnedBy(user);
    }

    private void checkArray(Job job, boolean rerun) {
        String array = NumberedIds.arrayOf(job);
        Note.Tally tally = array == null ? null : tallies.apply(array);
        if (array == null || tally == null) {
            if (job.ties().array() != null && !rerun) {
                numbered.checkFree(job.ties().array(), job);
            }
            return;
        }
        TaskSet tasks = tasksOf(array);
        boolean taken = tasks != null && tasks.has(numberOf(job, array));
        boolean sure = tasks != null && tasks.knowsAll(tally.accepted());
        if (rerun) {
            if (sure && !taken && job.ties().array() != null) {
                throw new Refusal(
                        Reason.INVALID,
                        "it was a job of an earlier array '" + array + "', whose id has been used again");
            }
        } else if (taken) {
            throw new Refusal(
                    Reason.ALREADY_FINISHED, "a job with this id has finished, and its array's ids are still in use");
        } else if (!sure && job.ties().array() != null && mayHaveForgotten(tasks, tally)) {
            throw new Refusal(
                    Reason.INVALID,
                    "the array '" + array
                            + "' is in use, and the pool no longer knows whether this job of it has run; use another id");
        }
    }

    /** Without a beginning, an earlier release took its first tasks. It is then let come in full, and no further. */
    private boolean mayHaveForgotten(@Nullable TaskSet tasks, Note.Tally tally) {
        return (tasks == null || tasks.beganAt() == 0)
                ? tally.accepted() >= tally.size()
                : finished.time(shared.now()) - tasks.beganAt() >= finished.windowMillis();
    }

    /** Has the pool take a job that has been checked, which throws if it does not. */
    void take(Job job, boolean rerun, Runnable submit) {
        String array = job.ties().array();
        if (array == null) {
            submit.run();
            numbered.add(job);
            return;
        }
        boolean known = tallies.apply(array) != null;
        TaskSet earlier = known ? tasksOf(array) : null;
        submit.run();
        TaskSet tasks = earlier;
        if (tasks == null) {
            tasks = new TaskSet(known || rerun ? 0 : finished.time(shared.now()), Fingerprint.of(job));
        }
        if (!rerun || earlier == null) {
            tasks.add(numberOf(job, array), job);
        }
        changed.put(array, tasks);
    }

    /** Takes an unfinished job of a pool that is being restored. */
    void restore(Job job) {
        numbered.add(job);
    }

    /** Keeps the id of a job that has ended in use, for the duplicate window. */
    void remember(Event.Completed end) {
        finished.add(entries.pool(), end, Fingerprint.of(end.job()), shared.now());
        numbered.ended(end.job());
        Note.Tally tally = end.tally();
        TaskSet tasks = tally != null && tally.ended() == tally.accepted() ? tasksOf(tally.array()) : null;
        if (tally != null && tasks != null) {
            // The array has come to rest, so its tasks move.
            changed.put(tally.array(), tasks);
        }
    }

    /** Takes the start of one of the array's jobs. Returns whether that is its first. */
    boolean begin(String array) {
        TaskSet tasks = tasksOf(array);
        if (tasks == null || !tasks.begin()) {
            return false;
        }
        changed.put(array, tasks);
        return true;
    }

    /** An array's tasks are stored where its tally is: with the pool while it is active, and then among the finished ids. */
    void save(Predicate<String> isActive) {
        changed.forEach((array, tasks) -> {
            entries.putTasks(array, isActive.test(array) ? tasks : null);
            if (!isActive.test(array)) {
                finished.keepTasks(entries.pool(), array, tasks, shared.now());
            }
        });
        changed.clear();
    }

    /** Rejects any input. The pool is null if none of that name is open. */
    void reject(Input input, Refusal refusal, @Nullable Pool pool) {
        List<String> differs = differences(input, refusal.reason(), pool);
        shared.outbox()
                .reject(
                        input,
                        differs == null || differs.isEmpty() || refusal.reason() == Reason.ID_IN_USE
                                ? refusal
                                : new Refusal(
                                        refusal.reason(),
                                        refusal.getMessage() + "; this one differs in " + String.join(", ", differs)),
                        pool,
                        differs == null ? null : new RepeatDetails(differs));
    }

    /** Null unless it is a live job that was refused for its id, and can be compared with the one that has it. */
    private @Nullable List<String> differences(Input input, Reason reason, @Nullable Pool pool) {
        if (reason == Reason.ID_IN_USE) {
            return List.of("array");
        }
        boolean forItsId = reason == Reason.DUPLICATE || reason == Reason.ALREADY_FINISHED;
        if (!forItsId || !(input.message() instanceof JobSubmission submitted) || submitted.getRelease() != null) {
            return null;
        }
        Job job = asUpdated(Translator.liveJob(submitted, input.envelope(), 0, shared.interner()), submitted);
        List<String> differs = differences(job, pool);
        if (differs == null || pool == null) {
            return differs;
        }
        // The earlier job has the pool's defaults in place of what it left out.
        List<String> asked = new ArrayList<>(differs);
        if (submitted.getTimeLimit() == null && pool.rules().usualTimeLimit() > 0) {
            asked.remove("time_limit");
        }
        if (submitted.getMemory() == 0 && pool.rules().defaultMemoryPerSlot() > 0) {
            asked.remove("memory");
        }
        return asked;
    }

    private @Nullable List<String> differences(Job job, @Nullable Pool pool) {
        Job unfinished = pool == null ? null : pool.job(job.id());
        if (unfinished != null) {
            return Fingerprint.differences(job, Fingerprint.of(unfinished));
        }
        FinishedJobs.Entry end = finished.find(entries.pool(), job.id(), shared.now());
        if (end != null) {
            return Fingerprint.differences(job, end.fingerprint());
        }
        String array = NumberedIds.arrayOf(job);
        TaskSet tasks = array == null ? null : tasksOf(array);
        return tasks == null ? null : tasks.differences(job);
    }

    /** A rerun that was sent twice has made its changes the first time. */
    private static Job asUpdated(Job job, JobSubmission submitted) {
        try {
            return Translator.update(submitted.getUpdate()).applyTo(job);
        } catch (Refusal e) {
            return job;
        }
    }

    private @Nullable TaskSet tasksOf(String array) {
        TaskSet tasks = changed.get(array);
        tasks = tasks != null ? tasks : entries.tasks(array);
        return tasks != null ? tasks : finished.findTasks(entries.pool(), array, shared.now());
    }

    /** Digits that are not how a number is written, as with a zero in front, stand for a negative one. */
    private static long numberOf(Job job, String array) {
        String digits = job.id().substring(array.length() + 1);
        return digits.length() <= 18 && (digits.length() == 1 || digits.charAt(0) != '0')
                ? Long.parseLong(digits)
                : MurmurHash3.hash128x64(digits.getBytes(UTF_8))[0] | Long.MIN_VALUE;
    }
}
