package dev.shunter.scheduler.engine.dependencies;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Archive;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.RerunOf;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.learning.NoteSink;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Counts each array's jobs. The pool holds the tally while any is unfinished, and its {@link Archive} afterwards. */
public final class Tallies {
    private final Map<String, Note.Tally> active = new HashMap<>();
    private final NoteSink noteSink;
    private final Predicate<String> unfinished;
    private final Archive archive;

    public Tallies(NoteSink noteSink, Predicate<String> unfinished, Archive archive) {
        this.archive = archive;
        this.noteSink = noteSink;
        this.unfinished = unfinished;
    }

    Archive archive() {
        return archive;
    }

    public void restore(Note.Tally saved) {
        active.put(saved.array(), saved);
    }

    boolean isUnfinishedJob(String id) {
        return unfinished.test(id);
    }

    public boolean isActive(String array) {
        return !active.isEmpty() && active.containsKey(array);
    }

    public Note.@Nullable Tally find(String array) {
        Note.Tally tally = active.get(array);
        return tally != null ? tally : archive.tallyOf(array);
    }

    /** False for an array with a job that has yet to come or to end. */
    boolean isOver(String id) {
        Note.Tally tally = find(id);
        return tally == null || tally.isOver();
    }

    /** Throws {@link Refusal} if an id would stand for two things, or the array could come to wait for itself. */
    public void check(Job job) {
        if (isActive(job.id())) {
            throw new Refusal(Refusal.Reason.ID_IN_USE, "an array has this id");
        }
        String array = job.ties().array();
        Note.Tally tally = array == null ? null : find(array);
        if (array != null && tally == null && (isUnfinishedJob(array) || archive.outcomeOf(array) != null)) {
            throw new Refusal(Refusal.Reason.ID_IN_USE, "a job has the id '" + array + "', so an array cannot");
        }
        if (tally != null && tally.afterHash() != hashOf(job.ties())) {
            throw new Refusal(
                    Refusal.Reason.INVALID,
                    "the jobs of an array must all come after the same ids, and this one differs");
        }
    }

    /** With a rerun, it is a job that has ended before. */
    public void arrived(Ties ties, @Nullable RerunOf rerun) {
        String array = ties.array();
        if (array == null) {
            return;
        }
        Note.Tally tally = find(array);
        if (tally == null) {
            Note.Tally told = rerun == null ? null : rerun.tally();
            int size = rerun == null ? ties.arraySize() : 0;
            tally = told == null
                    ? new Note.Tally(array, size, 0, 0, 0, 0, hashOf(ties))
                    : new Note.Tally(
                            array,
                            told.size(),
                            told.ended(),
                            told.succeeded(),
                            told.failed(),
                            told.cancelled(),
                            hashOf(ties));
        }
        boolean counted = rerun != null && countOf(tally, rerun.outcome()) > 0;
        int newSize = rerun == null ? Math.max(tally.size(), ties.arraySize()) : tally.size();
        put(
                rerun != null && counted
                        ? add(tally, rerun.outcome(), -1)
                        : new Note.Tally(
                                array,
                                newSize,
                                tally.accepted() + 1,
                                tally.succeeded(),
                                tally.failed(),
                                tally.cancelled(),
                                tally.afterHash()));
    }

    /** Returns the new tally, or null for a job of no array. */
    public Note.@Nullable Tally ended(Ties ties, Result.Kind outcome) {
        if (ties.array() == null) {
            return null;
        }
        Note.Tally tally = add(requireNonNull(active.get(ties.array())), outcome, 1);
        put(tally);
        return tally;
    }

    private void put(Note.Tally tally) {
        if (tally.ended() < tally.accepted()) {
            active.put(tally.array(), tally);
            noteSink.changed(tally.name(), () -> tally);
        } else {
            active.remove(tally.array());
            noteSink.changed(tally.name(), null);
            archive.keep(tally);
        }
    }

    private static long countOf(Note.Tally tally, Result.Kind outcome) {
        return switch (outcome) {
            case SUCCEEDED -> tally.succeeded();
            case FAILED, TIMED_OUT -> tally.failed();
            case CANCELLED -> tally.cancelled();
        };
    }

    private static Note.Tally add(Note.Tally tally, Result.Kind outcome, int jobs) {
        return new Note.Tally(
                tally.array(),
                tally.size(),
                tally.accepted(),
                tally.succeeded() + (outcome == Result.Kind.SUCCEEDED ? jobs : 0),
                tally.failed() + (outcome == Result.Kind.FAILED || outcome == Result.Kind.TIMED_OUT ? jobs : 0),
                tally.cancelled() + (outcome == Result.Kind.CANCELLED ? jobs : 0),
                tally.afterHash());
    }

    private static int hashOf(Ties ties) {
        return ties.after().isEmpty()
                ? 0
                : Set.copyOf(ties.sharedAfter()).hashCode()
                        + 31 * ties.afterAny().hashCode()
                        + 961 * ties.afterFailure().hashCode()
                        + 29_791 * ties.afterStart().hashCode()
                        + 923_521 * ties.afterTask().hashCode();
    }
}
