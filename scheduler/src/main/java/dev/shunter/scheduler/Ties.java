package dev.shunter.scheduler;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What ties a job of a live pool to other jobs and to the clock, and so must be met before it starts. An
 * <em>array</em> is a set of jobs with one id that stands for them all.
 *
 * @param array the id of its array. Its own id is then that, a dot and a number
 * @param arraySize how many jobs were submitted with it, so that the pool can tell when all have come
 * @param after the jobs and arrays that must end before it starts. They must succeed, unless one of the next three sets has them
 * @param afterAny the ids in {@code after} that may end in any way
 * @param afterFailure the ids in {@code after} that must end without success
 * @param afterStart the jobs in {@code after} that need only have started, or been cancelled
 * @param afterTask the arrays of which {@code after} has the job with this one's number
 * @param singleton whether it waits until no job of its owner and its name runs, and none that came before it is unfinished
 * @param throttle the most jobs of its array that may run at once, or 0. It counts unless the array has one already
 * @param hold whether it waits until it is released
 * @param begin it starts no sooner, in microseconds of Unix time
 */
public record Ties(
        @Nullable String array,
        int arraySize,
        List<String> after,
        Set<String> afterAny,
        Set<String> afterFailure,
        Set<String> afterStart,
        Set<String> afterTask,
        boolean singleton,
        int throttle,
        boolean hold,
        long begin) {
    public static final Ties NONE = of(null, 0, List.of());

    public Ties {
        after = List.copyOf(after);
        afterAny = Set.copyOf(afterAny);
        afterFailure = Set.copyOf(afterFailure);
        afterStart = Set.copyOf(afterStart);
        afterTask = Set.copyOf(afterTask);
        checkThrottle(throttle);
        checkBegin(begin);
        after.forEach(Limits::checkId);
        if (after.size() > Limits.AFTER) {
            throw new IllegalArgumentException(
                    "a job can come after " + Limits.AFTER + " ids at most; make those jobs an array");
        }
        if (array == null ? arraySize != 0 : arraySize < 1 || arraySize > Limits.ARRAY) {
            throw new IllegalArgumentException("an array needs an id, and a size from 1 to " + Limits.ARRAY);
        }
        if (array != null) {
            Limits.checkId(array);
        } else if (throttle > 0) {
            throw new IllegalArgumentException("only an array has a throttle");
        }
    }

    /** For a job that waits for nothing but the success of these. */
    public static Ties of(@Nullable String array, int arraySize, List<String> after) {
        return new Ties(array, arraySize, after, Set.of(), Set.of(), Set.of(), Set.of(), false, 0, false, 0);
    }

    /** With these in place of the ids that it comes after. Each that it had keeps its condition. */
    public Ties withAfter(List<String> ids) {
        return new Ties(
                array, arraySize, ids, afterAny, afterFailure, afterStart, afterTask, singleton, throttle, hold, begin);
    }

    public Ties withSteering(int newThrottle, boolean newHold, long newBegin) {
        return new Ties(
                array,
                arraySize,
                after,
                afterAny,
                afterFailure,
                afterStart,
                afterTask,
                singleton,
                newThrottle,
                newHold,
                newBegin);
    }

    /** The ids that it comes after, less those that differ among the jobs of its array. */
    public List<String> sharedAfter() {
        return afterTask.isEmpty()
                ? after
                : after.stream()
                        .filter(id -> !afterTask.contains(id.substring(0, Math.max(0, id.lastIndexOf('.')))))
                        .toList();
    }

    /** Whether the job needs this id to succeed. If so, one failure in an array decides, and the rest need not end. */
    public boolean needsSuccessOf(String id) {
        return !afterAny.contains(id) && !afterFailure.contains(id) && !afterStart.contains(id);
    }

    /**
     * Why the job can never start, now that this id has ended. Null if that is no obstacle.
     *
     * @param failure what went wrong with that id, or null for a success
     */
    public @Nullable String objectionTo(String id, @Nullable String failure) {
        if (afterFailure.contains(id)) {
            return failure == null ? "'" + id + "' succeeded, and only a failure would have let it start" : null;
        }
        return needsSuccessOf(id) ? failure : null;
    }

    static void checkThrottle(int throttle) {
        if (throttle < 0 || throttle > Limits.ARRAY) {
            throw new IllegalArgumentException("the throttle must be from 1 to " + Limits.ARRAY + ", or 0 for none");
        }
    }

    static void checkBegin(long begin) {
        if (begin < 0 || begin > Limits.RELEASE) {
            throw new IllegalArgumentException("the time to begin must be in the years 1970 to 5000");
        }
    }

    void checkId(String job) {
        if (array != null) {
            boolean numbered =
                    job.length() > array.length() + 1 && job.startsWith(array) && job.charAt(array.length()) == '.';
            for (int i = array.length() + 1; numbered && i < job.length(); i++) {
                numbered = job.charAt(i) >= '0' && job.charAt(i) <= '9';
            }
            if (!numbered) {
                throw new IllegalArgumentException("the id of a job in an array is the array's, a dot and a number");
            }
        }
    }
}
