package dev.shunter.cli;

/** What a command exits with, where that is not 0. */
public final class ExitStatus {
    /** It failed while running. */
    public static final int FAILED = 1;

    /** Bad usage or input. */
    public static final int BAD_INPUT = 2;

    static final int INTERRUPTED = 130;

    private ExitStatus() {}
}
