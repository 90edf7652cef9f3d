package dev.shunter.cli;

/** What a command exits with, where that is not 0. */
final class ExitStatus {
    /** It failed while running. */
    static final int FAILED = 1;

    /** Bad usage or input. */
    static final int BAD_INPUT = 2;

    static final int INTERRUPTED = 130;

    private ExitStatus() {}
}
