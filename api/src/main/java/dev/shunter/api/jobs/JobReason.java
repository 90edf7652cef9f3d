package dev.shunter.api.jobs;

import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Why a job waits, or why it ended other than by its own exit. Later releases may add to these. */
public enum JobReason {
    /** It waits for other jobs to end. */
    DEPENDENCY,
    /** It waits to be released. */
    HELD,
    /** It waits for its time to begin. */
    BEGIN,
    /** It waits for other jobs of its owner and its name. */
    SINGLETON,
    THROTTLE,
    /** No worker that is present can run it. */
    NO_WORKER,
    /** Its owner holds all the slots that their cap allows. */
    OWNER_CAP,
    /** It waits for its turn, or for a worker to have room. */
    QUEUE,
    /** It was ended for passing the memory that it had asked for. */
    OUT_OF_MEMORY,
    /** Its worker could not start it. */
    NOT_STARTED,
    /** It has reached its limit on workers that were lost while it ran, or was cut short and is never to run twice. */
    LOST_WORKERS,
    TOO_MANY_STOPS,
    POOL_CLOSED,
    /** A job that it came after did not end as it had to. */
    DEPENDENCY_FAILED;

    /** As in JSON and on the topics. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Null for a reason that this release does not know. */
    public static @Nullable JobReason labelled(@Nullable String label) {
        return Stream.of(values())
                .filter(reason -> reason.label().equals(label))
                .findFirst()
                .orElse(null);
    }
}
