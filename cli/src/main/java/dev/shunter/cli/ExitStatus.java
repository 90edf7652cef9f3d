package dev.shunter.cli;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.ShunterException;
import dev.shunter.cli.output.Terminal;

/** What a command exits with, where that is not 0. */
public final class ExitStatus {
    /** It failed while running. */
    public static final int FAILED = 1;

    /** Bad usage or input. */
    public static final int BAD_INPUT = 2;

    public static final int INTERRUPTED = 130;

    private ExitStatus() {}

    public static int of(ShunterException.Code failure) {
        return failure == ShunterException.Code.INVALID || failure == ShunterException.Code.TOO_LARGE
                ? BAD_INPUT
                : FAILED;
    }

    /** For a command that has shown what the topics hold. */
    public static int afterReading(ShunterClient client) {
        if (client.hasRouter()) {
            return 0;
        }
        Terminal.error("no router is running, so this is how the last one left things");
        return FAILED;
    }
}
