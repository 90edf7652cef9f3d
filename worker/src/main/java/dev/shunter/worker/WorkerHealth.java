package dev.shunter.worker;

import dev.shunter.schemas.Text;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whether a worker has told the router that it is unwell. It then checks itself, ever less often, until it is well again. */
final class WorkerHealth {
    private static final Logger LOG = LoggerFactory.getLogger(WorkerHealth.class);
    private static final Duration FIRST_CHECK = Duration.ofSeconds(1);

    /** A check misses some faults, such as a want of memory, so a relapse doubles the wait, up to this. */
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(1);

    private final Supplier<@Nullable String> check;
    private final Consumer<@Nullable String> tell;
    private @Nullable String fault;
    private long waitNanos = FIRST_CHECK.toNanos();
    private long checkAt;

    WorkerHealth(Supplier<@Nullable String> check, Consumer<@Nullable String> tell) {
        this.check = check;
        this.tell = tell;
    }

    /** A run has ended, with this fault of the worker's or none. */
    synchronized void ran(@Nullable String found) {
        if (found == null) {
            waitNanos = FIRST_CHECK.toNanos();
            return;
        }
        if (fault == null) {
            LOG.warn("Handing jobs back, and taking no more until this is mended: {}", Text.printable(found));
            checkAt = System.nanoTime() + waitNanos;
            waitNanos = Math.min(LONGEST_WAIT.toNanos(), 2 * waitNanos);
        }
        fault = found;
        // Even if it has been said, since an operator may have put the worker back.
        tell.accept(found);
    }

    synchronized void checkIfDue() {
        if (fault != null && System.nanoTime() - checkAt >= 0) {
            checkAt = System.nanoTime() + FIRST_CHECK.toNanos();
            if (check.get() == null) {
                LOG.info("Well again, and taking jobs");
                fault = null;
                tell.accept(null);
            }
        }
    }
}
