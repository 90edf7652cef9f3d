package dev.shunter.trace;

/** A trace that cannot be used. The message names the file, the place and the cause. */
public final class TraceException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public TraceException(String message) {
        super(message);
    }
}
