package dev.shunter.scheduler;

/**
 * Where a job's expected time on a class came from.
 *
 * @param runs how many runs of that source had succeeded
 */
public record Basis(Source source, long runs) {
    public static final Basis GIVEN = new Basis(Source.GIVEN, 0);

    /** From the surest to the least sure. For a job with no kind, its owner's jobs of no kind stand for its kind. */
    public enum Source {
        /** The submitter. */
        GIVEN,
        /** Runs of its kind on this class. */
        KIND_ON_CLASS,
        /** Runs of its kind on other classes. */
        KIND,
        /** Runs of its kind on other classes, lowered so that its kind gets tried on this class. */
        TRIAL,
        /** Its owner's runs of other kinds. */
        OWNER,
        /** The pool's runs. */
        POOL,
        /** Nothing has run yet. */
        GUESS
    }
}
