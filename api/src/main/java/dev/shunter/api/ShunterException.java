package dev.shunter.api;

import org.jspecify.annotations.Nullable;

/** An operation has failed. The code is for programs, and the message for people. */
public class ShunterException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Later releases may add to these. */
    public enum Code {
        /** The request is faulty, or past a limit. */
        INVALID,

        /** The request is larger than the API takes. Nothing was done. */
        TOO_LARGE,
        /** There is no such pool, job or machine. */
        NOT_FOUND,

        /** It is sound, but cannot be done as things stand. */
        REFUSED,

        /** The caller is not known, or has no right to it. */
        DENIED,

        /** The caller has too many requests under way. Nothing was done. */
        BUSY,
        /** The cluster lacks a topic that it needs. */
        UNSUPPORTED,

        /** No broker or no router is there, which waiting may mend. */
        UNAVAILABLE,

        /** It was sent, and may still take effect. */
        UNANSWERED,

        /** The thread was interrupted, and still is. */
        INTERRUPTED,
        FAILED
    }

    private final Code code;

    public ShunterException(Code code, String message) {
        this(code, message, null);
    }

    public ShunterException(Code code, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.code = code;
    }

    public final Code code() {
        return code;
    }
}
