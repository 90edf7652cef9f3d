package dev.shunter.worker.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import org.apache.commons.codec.digest.MurmurHash3;

/**
 * A number that every process of a run inherits, and that it keeps when it detaches, clears its variables or sets its title. The number
 * is the soft limit on file locks, which Linux has not enforced since version 2.4, and shows to everyone in /proc.
 *
 * <p>A subreaper would not do. It cannot tell which job an orphan came from, and it loses them all if it is killed.
 */
public final class RunTag {
    private static final int RLIMIT_LOCKS = 10;
    private static final long UNLIMITED = -1;
    private static final int SIG_UNBLOCK = 1;
    private static final int SIGQUIT = 3;

    /** The worker's own soft and hard limit. */
    private static final long[] USUAL = new long[2];

    public static final boolean IS_POSSIBLE =
            Libc.IS_PRESENT && Libc.getrlimit(RLIMIT_LOCKS, USUAL) == 0 && USUAL[1] == UNLIMITED;

    @FunctionalInterface
    public interface Starter<P> {
        P start() throws IOException;
    }

    private final long number;

    /** The mark is the run's unique name. */
    public RunTag(String mark) {
        this.number = MurmurHash3.hash128x64(mark.getBytes(UTF_8))[0] >>> 2 | 1L << 61;
    }

    /** Whether a process has it, by the text of its /proc/PID/limits. */
    public boolean isIn(String limits) {
        return limits.contains(" " + number + " ");
    }

    /** A child takes its limits from the whole worker, so jobs start one at a time. */
    public <P> P start(Starter<P> starter) throws IOException {
        if (!IS_POSSIBLE) {
            return starter.start();
        }
        // Java blocks SIGQUIT in its threads, and a child would inherit that too.
        long[] quit = new long[16];
        quit[0] = 1L << (SIGQUIT - 1);
        Libc.pthread_sigmask(SIG_UNBLOCK, quit, null);
        synchronized (USUAL) {
            Libc.setrlimit(RLIMIT_LOCKS, new long[] {number, UNLIMITED});
            try {
                return starter.start();
            } finally {
                Libc.setrlimit(RLIMIT_LOCKS, USUAL);
            }
        }
    }
}
