package dev.shunter.scheduler;

/** A well-formed input that the pool does not take. The pool carries on without it. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Why an input was refused. */
    public enum Reason {
        INVALID,
        UNKNOWN_POOL,
        POOL_EXISTS,
        POOL_CLOSED,
        WRONG_MODE,
        LATE_RELEASE,
        NO_MACHINE,
        DUPLICATE,
        /** A job would get the id of an array, or an array that of a job. */
        ID_IN_USE,
        ALREADY_FINISHED,
        UNKNOWN_JOB,
        UNKNOWN_MACHINE,
        UNKNOWN_WORKER,
        NAME_TAKEN,
        LIMIT,
        /** A job asks for more time than its pool allows. */
        TIME_LIMIT,
        NOT_WAITING,
        HAS_DEPENDENTS,
        NOT_OWNER
    }

    private final Reason reason;

    public Refusal(Reason reason, String message) {
        super(message, null, false, false);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
