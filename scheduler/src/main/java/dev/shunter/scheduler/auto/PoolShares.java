package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.learning.NoteSink;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** The part of fair shares that spans the classes: whether they are on, the owners' shares, and their caps. */
final class PoolShares {
    private final Collection<ClassQueue> classes;
    private final WaitingJobs waiting;
    private final NoteSink notes;
    private Note.Shares settings = Note.Shares.NONE;

    /** The classes are a view of those that are present. */
    PoolShares(Collection<ClassQueue> classes, WaitingJobs waiting, NoteSink notes) {
        this.classes = classes;
        this.waiting = waiting;
        this.notes = notes;
    }

    Note.Shares settings() {
        return settings;
    }

    /** Before any class. */
    void restore(Note.Shares saved) {
        settings = saved;
    }

    /** For a class that has no jobs filed. */
    void open(ClassQueue queue) {
        FairShares fair = settings.fair() ? new FairShares(queue, this, notes) : null;
        queue.shares = fair;
        if (fair != null) {
            queue.workers.machines().filter(state -> state.owner != null).forEach(fair::count);
        }
    }

    /** The class must have no jobs filed. */
    void close(ClassQueue queue) {
        if (queue.shares != null) {
            queue.shares.close();
        }
    }

    void change(Note.Shares changed) {
        Note.Shares before = settings;
        settings = changed;
        notes.changed(Note.Shares.NAME, changed.equals(Note.Shares.NONE) ? null : () -> changed);
        if (before.fair() != changed.fair()) {
            classes.forEach(this::refile);
        }
        Stream.concat(before.owners().keySet().stream(), changed.owners().keySet().stream())
                .forEach(this::review);
    }

    /** Its jobs are filed by owner under fair shares, and otherwise not. */
    private void refile(ClassQueue queue) {
        List<QueuedJob> jobs = queue.oldest.all();
        jobs.forEach(waiting::remove);
        close(queue);
        open(queue);
        jobs.forEach(waiting::add);
        notes.changed(queue.noteName, queue.note);
    }

    /** The slot may be busy already. */
    void joined(MachineState state) {
        String owner = state.owner;
        if (owner != null && state.queue.shares != null) {
            state.queue.shares.count(state);
            reviewIfCapped(owner);
        }
    }

    /** Before the job leaves its queue. */
    void starting(Ticket job, ClassQueue queue) {
        if (queue.shares != null) {
            queue.shares.take(job.owner(), job.needs());
            reviewIfCapped(job.owner());
        }
    }

    /** The slot is free, or has left. Returns whether that may let a job start in another class. */
    boolean release(MachineState state) {
        String owner = state.owner;
        FairShares fair = owner == null ? null : state.queue.shares;
        if (fair != null) {
            fair.release(state);
        }
        state.clear();
        return fair != null && reviewIfCapped(requireNonNull(owner));
    }

    /** Whether this owner may take this many more slots. */
    boolean isWithinCap(String owner, int slots) {
        int cap = settings.fair() ? settings.of(owner).cap() : 0;
        return cap == 0
                || slots + shared().mapToInt(fair -> fair.slotsOf(owner)).sum() <= cap;
    }

    List<String> behindIn(String owner) {
        return classes.stream()
                .filter(queue -> queue.shares != null && queue.shares.isBehind(owner))
                .map(queue -> queue.name)
                .sorted()
                .toList();
    }

    private boolean reviewIfCapped(String owner) {
        boolean capped = settings.of(owner).cap() > 0;
        if (capped) {
            review(owner);
        }
        return capped;
    }

    private void review(String owner) {
        shared().forEach(fair -> fair.review(owner));
    }

    private Stream<FairShares> shared() {
        return classes.stream().flatMap(queue -> Stream.ofNullable(queue.shares));
    }
}
