package dev.shunter.worker.launch;

import dev.shunter.text.ShellWords;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where a job reads from.
 *
 * @param redirection that gives a command of the shell this input
 * @param terminal its device, if it is one
 */
public record JobInput(String redirection, @Nullable Path terminal) {
    public static final JobInput EMPTY = new JobInput("</dev/null", null);

    /** The pipe of its {@link Process}. */
    public static final JobInput PIPE = new JobInput("", null);

    /** For the rerun of a job that had input. A read gives an error, where an empty input would pass for the real one. */
    public static final JobInput LOST = new JobInput("0>/dev/null", null);

    /** The leader of a session that opens a terminal comes under its control. */
    public static JobInput of(Path terminal) {
        return new JobInput("<>" + ShellWords.quoted(terminal.toString()) + " >&0 2>&0", terminal);
    }
}
