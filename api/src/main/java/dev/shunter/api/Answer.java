package dev.shunter.api;

/**
 * What became of one job that was sent.
 *
 * @param reason the router's word for a refusal, such as {@code duplicate} or {@code limit}. Otherwise empty, like the message
 */
public record Answer(String pool, String job, Status status, String reason, String message) {
    /** The last two may be followed by another, if the submission waits. */
    public enum Status {
        ACCEPTED,

        /** The pool has had this very job before, and does not run it again. */
        REPEATED,

        /** A different job has its id. */
        CONFLICT,
        REJECTED,

        /** The broker has it, and keeps it until a router takes it. */
        UNANSWERED,

        /** The broker may or may not have it. */
        UNCONFIRMED
    }

    public boolean isRefusal() {
        return status == Status.CONFLICT || status == Status.REJECTED;
    }
}
