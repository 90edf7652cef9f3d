package dev.shunter.scheduler;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a job of a live pool is tied to others. An <em>array</em> is a set of jobs with one id that stands for them all.
 *
 * @param array the id of its array. Its own id is then that, a dot and a number
 * @param arraySize how many jobs were submitted with it, so that the pool can tell when all have come
 * @param after the jobs and arrays that must end before it starts, and succeed unless its conditions say otherwise
 */
public record Ties(@Nullable String array, int arraySize, List<String> after, Conditions conditions) {
    public static final Ties NONE = new Ties(null, 0, List.of());

    public Ties {
        after = List.copyOf(after);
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
        } else if (conditions.throttle() > 0) {
            throw new IllegalArgumentException("only an array has a throttle");
        }
    }

    public Ties(@Nullable String array, int arraySize, List<String> after) {
        this(array, arraySize, after, Conditions.NONE);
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
