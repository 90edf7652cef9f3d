package dev.shunter.worker.launch;

/** A job cannot be started here, and that is no fault of the worker's. */
public final class CannotStart extends Exception {
    /** A shell's status for a command that is there, and cannot be run. */
    public static final int STATUS = 126;

    private static final long serialVersionUID = 1;

    public CannotStart(String message) {
        super(message, null, false, false);
    }
}
