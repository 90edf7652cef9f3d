package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.Share;
import dev.shunter.scheduler.engine.Machine;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.learning.NoteSink;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The part of fair shares that spans the classes: whether they are on, the owners' shares, and their caps. */
final class PoolShares {
    private final Collection<ClassQueue> classes;
    private final WaitingJobs waiting;
    private final NoteSink notes;
    private Note.Shares settings = Note.Shares.NONE;

    // What each owner holds on slots that take no jobs, and so belong to no class.
    private final Map<String, Long> slotsApart = new HashMap<>();
    private final Map<String, Long> gpusApart = new HashMap<>();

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
        } else if (!cappedIn(before).equals(cappedIn(changed))) {
            classes.forEach(this::rebucket);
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

    /** For each owner with a cap, whether it is on slots and whether on GPUs. */
    private static Map<String, List<Boolean>> cappedIn(Note.Shares shares) {
        return shares.owners().entrySet().stream()
                .filter(owner -> owner.getValue().isCapped())
                .collect(Collectors.toMap(
                        Map.Entry::getKey,
                        owner -> List.of(
                                owner.getValue().cap() > 0, owner.getValue().gpuCap() > 0)));
    }

    private void rebucket(ClassQueue queue) {
        for (QueuedJob job : queue.oldest.all()) {
            if (job.bucket != bucketOf(job.ticket)) {
                waiting.remove(job);
                waiting.add(job);
            }
        }
        notes.changed(queue.noteName, queue.note);
    }

    /** The jobs that a cap can hold back, while their owner's smaller jobs start, are kept apart by their size. A search can then pass over them all. */
    long bucketOf(Ticket job) {
        long bucket = JobHeap.bucketOf(job.needs());
        Share share = shareOf(job.owner());
        long gpus = share.gpuCap() > 0 ? job.needs().resources().amountOf(Resources.GPUS) : 0;
        int slots = share.cap() > 0 ? job.slots() : 1;
        return slots > 1 || gpus > 0 ? JobHeap.subBucket(bucket, slots + " " + gpus + " " + job.owner()) : bucket;
    }

    /** Returns whether the owner has a cap. */
    boolean countApart(Ticket running, Machine machine, int sign) {
        long gpus = running.endsWith(machine) ? running.needs().resources().amountOf(Resources.GPUS) : 0;
        slotsApart.merge(running.owner(), (long) sign, (old, more) -> old + more == 0 ? null : old + more);
        if (gpus > 0) {
            gpusApart.merge(running.owner(), sign * gpus, (old, more) -> old + more == 0 ? null : old + more);
        }
        return reviewIfCapped(running.owner());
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

    private Share shareOf(String owner) {
        return settings.fair() ? settings.of(owner) : Share.USUAL;
    }

    /** Whether this owner may start a job with these needs. */
    boolean isWithinCap(String owner, JobNeeds needs) {
        Share share = shareOf(owner);
        if (share.cap() > 0
                && needs.slots()
                                + slotsApart.getOrDefault(owner, 0L)
                                + shared().mapToInt(fair -> fair.slotsOf(owner)).sum()
                        > share.cap()) {
            return false;
        }
        long gpus = share.gpuCap() > 0 ? needs.resources().amountOf(Resources.GPUS) : 0;
        return gpus == 0
                || gpus
                                + gpusApart.getOrDefault(owner, 0L)
                                + shared().mapToLong(fair -> fair.gpusOf(owner)).sum()
                        <= share.gpuCap();
    }

    List<String> behindIn(String owner) {
        return classes.stream()
                .filter(queue -> queue.shares != null && queue.shares.isBehind(owner))
                .map(queue -> queue.name)
                .sorted()
                .toList();
    }

    private boolean reviewIfCapped(String owner) {
        boolean capped = settings.of(owner).isCapped();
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
