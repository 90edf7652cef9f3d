package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.Update;
import dev.shunter.scheduler.learning.NoteSink;
import org.jspecify.annotations.Nullable;

/** Holds a pool's jobs to the {@link Note.Rules} that an administrator has set. Jobs that it already has keep what they were given. */
public final class JobRules {
    private final NoteSink noteSink;
    private Note.Rules rules = Note.Rules.NONE;

    JobRules(NoteSink noteSink) {
        this.noteSink = noteSink;
    }

    void restore(Note.Rules saved) {
        rules = saved;
    }

    public Note.Rules current() {
        return rules;
    }

    public void set(Note.Rules changed) {
        rules = changed;
        noteSink.changed(Note.Rules.NAME, changed.equals(Note.Rules.NONE) ? null : () -> changed);
    }

    /** The job with the defaults for what it leaves out. Throws {@link Refusal} if it is over a maximum. */
    public Job applyTo(Job given) {
        Job job = given;
        Refusal objection = objectionTo(job.launch().timeLimit());
        if (objection != null) {
            throw objection;
        }
        if (job.launch().timeLimit() == 0 && rules.usualTimeLimit() > 0) {
            job = Update.ofTimeLimit(rules.usualTimeLimit()).applyTo(job);
        }
        JobNeeds needs = job.traits().needs();
        if (rules.defaultMemoryPerSlot() > 0 && needs.resources().amountOf(Resources.MEMORY) == 0) {
            job = Update.ofMemory(memoryFor(needs.slots())).applyTo(job);
        }
        return job;
    }

    /** A job that has the default memory keeps as much for each slot if it gets more slots. */
    Job apply(Update update, Job job) {
        Job changed = update.applyTo(job);
        JobNeeds before = job.traits().needs();
        int slots = changed.traits().needs().slots();
        boolean grows = slots > before.slots()
                && rules.defaultMemoryPerSlot() > 0
                && !update.resources().containsKey(Resources.MEMORY)
                && before.resources().amountOf(Resources.MEMORY) == memoryFor(before.slots());
        return grows ? Update.ofMemory(memoryFor(slots)).applyTo(changed) : changed;
    }

    private long memoryFor(int slots) {
        return Math.min(Limits.AMOUNT, rules.defaultMemoryPerSlot() * slots);
    }

    /** Null unless only an administrator may make the update. */
    public @Nullable Refusal objectionForUser(Update update) {
        Long limit = update.timeLimit();
        if (limit != null && limit == 0 && rules.usualTimeLimit() > 0) {
            return new Refusal(Refusal.Reason.TIME_LIMIT, "only an administrator can remove a time limit in this pool");
        } else if (rules.defaultMemoryPerSlot() > 0 && update.resources().getOrDefault(Resources.MEMORY, 1L) == 0) {
            return new Refusal(Refusal.Reason.LIMIT, "only an administrator can remove a limit on memory in this pool");
        }
        return objectionTo(requireNonNullElse(limit, 0L));
    }

    private @Nullable Refusal objectionTo(long timeLimit) {
        return rules.maxTimeLimit() > 0 && timeLimit > rules.maxTimeLimit()
                ? new Refusal(
                        Refusal.Reason.TIME_LIMIT,
                        "the time limit is over the pool's maximum of " + Limits.inWords(rules.maxTimeLimit()))
                : null;
    }
}
