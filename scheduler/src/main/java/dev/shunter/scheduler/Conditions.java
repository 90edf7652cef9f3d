package dev.shunter.scheduler;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What must be so before a job of a live pool starts, beyond the success of others.
 *
 * @param afterAny those of the ids that it {@linkplain Ties#after comes after} which may end in any way
 * @param afterFailure those which must end without success
 * @param throttle the most jobs of its array that may run at once, or 0. It counts unless the array has one already
 * @param hold whether it waits until it is released
 * @param begin it starts no sooner, in microseconds of {@linkplain Pool#setTimeZero Unix time}
 */
public record Conditions(Set<String> afterAny, Set<String> afterFailure, int throttle, boolean hold, long begin) {
    public static final Conditions NONE = new Conditions(Set.of(), Set.of(), 0, false, 0);

    public Conditions {
        afterAny = Set.copyOf(afterAny);
        afterFailure = Set.copyOf(afterFailure);
        if (throttle < 0 || throttle > Limits.ARRAY) {
            throw new IllegalArgumentException("the throttle must be from 1 to " + Limits.ARRAY + ", or 0 for none");
        }
        if (begin < 0 || begin > Limits.RELEASE) {
            throw new IllegalArgumentException("the time to begin must be in the years 1970 to 5000");
        }
    }

    /** Whether the job needs this id to succeed, and so need not wait for the rest of an array in which one job has not. */
    public boolean needsSuccessOf(String id) {
        return !afterAny.contains(id) && !afterFailure.contains(id);
    }

    /**
     * Why the job can never start, now that this id has ended. Null if that is no obstacle.
     *
     * @param failure what went wrong with that, or null for a success
     */
    public @Nullable String objectionTo(String id, @Nullable String failure) {
        if (afterFailure.contains(id)) {
            return failure == null ? "'" + id + "' succeeded, and only a failure would have let it start" : null;
        }
        return afterAny.contains(id) ? null : failure;
    }
}
