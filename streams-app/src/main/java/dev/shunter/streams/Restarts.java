package dev.shunter.streams;

import dev.shunter.kafka.ClusterException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;

/** Decides whether a stream thread that has died is worth replacing. */
final class Restarts {
    private static final int MOST = 5;
    private static final Duration WITHIN = Duration.ofMinutes(5);

    private final InstantSource clock;
    private final Deque<Instant> recent = new ArrayDeque<>();

    Restarts(InstantSource clock) {
        this.clock = clock;
    }

    /** Always for a broker that is away, never for what a person must mend, and otherwise unless it keeps happening. */
    synchronized boolean allowsAnotherAfter(Throwable error) {
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            if ((cause instanceof ClusterException && !(cause.getCause() instanceof RetriableException))
                    || cause instanceof AuthenticationException
                    || cause instanceof AuthorizationException
                    || cause instanceof Error) {
                return false;
            }
            if (cause instanceof RetriableException) {
                return true;
            }
        }
        Instant now = clock.instant();
        recent.removeIf(time -> time.isBefore(now.minus(WITHIN)));
        recent.add(now);
        return recent.size() <= MOST;
    }
}
