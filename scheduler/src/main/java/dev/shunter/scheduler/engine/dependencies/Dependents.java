package dev.shunter.scheduler.engine.dependencies;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.learning.NoteSink;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The jobs that wait for others to end. A job waits only for what the pool had before it, so there is no cycle. A
 * million may wait for one id, so its end is noted as a verdict, which they are then told one in each step.
 */
public final class Dependents<J> {
    private final NavigableMap<String, NavigableSet<J>> byAwaited = new TreeMap<>();

    /** The unfinished jobs that come after an id, and have been told of its end. */
    private final Map<Passed, NavigableSet<J>> byPassed = new HashMap<>();

    private record Passed(String id, String owner) {}

    private final NavigableMap<String, Note.Verdict> verdicts = new TreeMap<>();
    private final Comparator<J> byArrival;
    private final Function<J, Ties> ties;
    private final Function<J, String> owner;
    private final Tallies tallies;
    private final NoteSink noteSink;
    private int size;

    public Dependents(
            Comparator<J> byArrival,
            Function<J, Ties> ties,
            Function<J, String> owner,
            Tallies tallies,
            NoteSink noteSink) {
        this.owner = owner;
        this.ties = ties;
        this.tallies = tallies;
        this.byArrival = byArrival;
        this.noteSink = noteSink;
    }

    public int size() {
        return size;
    }

    public void restore(Note.Verdict verdict) {
        verdicts.put(verdict.id(), verdict);
    }

    public void add(J job, List<String> awaits) {
        size++;
        for (String id : awaits) {
            byAwaited.computeIfAbsent(id, this::newLine).add(job);
        }
    }

    /** Those that wait for its start go first, since only they are told of that. Those that need its success follow, since only they are told of an array's first failure. */
    private NavigableSet<J> newLine(String id) {
        return new TreeSet<>(Comparator.<J, Boolean>comparing(
                        job -> !ties.apply(job).afterStart().contains(id))
                .thenComparing(job -> !ties.apply(job).needsSuccessOf(id))
                .thenComparing(byArrival));
    }

    private boolean hasAnyToTell(String id) {
        if (!isAwaited(id)) {
            return false;
        }
        Ties first = ties.apply(firstAwaiting(id));
        return tallies.isUnfinishedJob(id)
                ? first.afterStart().contains(id)
                : first.needsSuccessOf(id) || tallies.isOver(id);
    }

    public void remove(J job, List<String> awaits) {
        size -= awaits.isEmpty() ? 0 : 1;
        awaits.forEach(id -> unfile(job, id));
    }

    /** The job no longer waits for this one of its ids. Returns the others. */
    public List<String> clear(J job, List<String> awaits, String id) {
        unfile(job, id);
        pass(job, id);
        size -= awaits.size() == 1 ? 1 : 0;
        return awaits.stream().filter(other -> !other.equals(id)).toList();
    }

    /** Takes any job as it arrives or is restored, with the ids that it comes after and those of them that it still awaits. */
    public void track(J job, List<String> after, List<String> awaits) {
        if (after.size() > awaits.size()) {
            Set<String> pending = Set.copyOf(awaits);
            after.stream().filter(id -> !pending.contains(id)).forEach(id -> pass(job, id));
        }
    }

    private void pass(J job, String id) {
        byPassed.computeIfAbsent(new Passed(id, owner.apply(job)), unused -> new TreeSet<>(byArrival))
                .add(job);
    }

    /** The job has ended. */
    public void forget(J job, List<String> after) {
        for (String id : after) {
            byPassed.computeIfPresent(
                    new Passed(id, owner.apply(job)),
                    (unused, jobs) -> jobs.remove(job) && jobs.isEmpty() ? null : jobs);
        }
    }

    /** This owner's oldest unfinished job that counts on how this id ended, or null. */
    public @Nullable J relyingOn(String id, String whose) {
        NavigableSet<J> jobs = byPassed.get(new Passed(id, whose));
        return jobs == null ? null : jobs.first();
    }

    private void unfile(J job, String id) {
        Set<J> waiting = requireNonNull(byAwaited.get(id));
        waiting.remove(job);
        if (waiting.isEmpty()) {
            byAwaited.remove(id);
        }
        if (verdicts.containsKey(id) && !hasAnyToTell(id)) {
            verdicts.remove(id);
            noteSink.changed(Note.Verdict.nameOf(id), null);
        }
    }

    public void started(String job) {
        if (!byAwaited.isEmpty()) {
            decide(new Note.Verdict(job, null));
        }
    }

    /** Notes what the end of a job, with this tally of its array, means for those that wait. */
    public void ended(String job, Result.Kind outcome, Note.@Nullable Tally tally) {
        if (byAwaited.isEmpty()) {
            return;
        }
        // Its start may not have been told to all yet.
        verdicts.remove(job);
        decide(new Note.Verdict(job, failure(job, outcome)));
        if (tally != null && (outcome != Result.Kind.SUCCEEDED || tally.isOver())) {
            decide(new Note.Verdict(
                    tally.array(), outcome != Result.Kind.SUCCEEDED ? failure(job, outcome) : failure(tally)));
        }
    }

    private void decide(Note.Verdict verdict) {
        if (hasAnyToTell(verdict.id()) && verdicts.putIfAbsent(verdict.id(), verdict) == null) {
            noteSink.changed(verdict.name(), () -> verdict);
        }
    }

    public boolean isAwaited(String id) {
        return byAwaited.containsKey(id);
    }

    public boolean isAwaitedBy(String id, String whose) {
        return isAwaited(id)
                && requireNonNull(byAwaited.get(id)).stream().map(owner).anyMatch(whose::equals);
    }

    /** The one to be told next, or null. */
    public Note.@Nullable Verdict nextVerdict() {
        return verdicts.isEmpty() ? null : verdicts.firstEntry().getValue();
    }

    /** The next job to be told of this id. There must be one. */
    public J firstAwaiting(String id) {
        return requireNonNull(byAwaited.get(id)).first();
    }

    /** There must be one. */
    public J any() {
        return byAwaited.firstEntry().getValue().first();
    }

    /** Null for a success. */
    static @Nullable String failure(String job, Result.Kind outcome) {
        return switch (outcome) {
            case SUCCEEDED -> null;
            case FAILED -> "job '" + job + "' failed";
            case TIMED_OUT -> "job '" + job + "' timed out";
            case CANCELLED -> "job '" + job + "' was cancelled";
        };
    }

    /** Null if all that have ended have succeeded. */
    static @Nullable String failure(Note.Tally tally) {
        long others = tally.failed() + tally.cancelled();
        return others == 0 ? null : others + " job(s) of the array '" + tally.array() + "' did not succeed";
    }
}
