package dev.shunter.client.jobs;

import dev.shunter.schemas.ArrayProgress;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.Text;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The words for where a job stands. */
public final class JobStates {
    /** In the order in which lists show them. */
    public static final List<String> ALL =
            List.of("running", "stopping", "queued", "held", "succeeded", "failed", "timed_out", "cancelled");

    private static final int FIRST_WAITING = 2;
    private static final int FIRST_ENDED = 4;

    private JobStates() {}

    /** What these words of a filter stand for, and with no word, all. Throws {@link IllegalArgumentException}. */
    public static Set<String> named(List<String> words) {
        return words.isEmpty()
                ? Set.copyOf(ALL)
                : words.stream().flatMap(word -> named(word).stream()).collect(Collectors.toSet());
    }

    private static List<String> named(String word) {
        String state = word.toLowerCase(Locale.ROOT).replace('-', '_');
        return switch (state) {
            case "running" -> ALL.subList(0, FIRST_WAITING);
            case "waiting" -> ALL.subList(FIRST_WAITING, FIRST_ENDED);
            case "ended" -> ALL.subList(FIRST_ENDED, ALL.size());
            case "failed" -> List.of("failed", "timed_out");
            default -> {
                if (!ALL.contains(state)) {
                    throw new IllegalArgumentException("there is no state '" + Text.excerpt(word)
                            + "'; choose from waiting, ended, " + String.join(", ", ALL));
                }
                yield List.of(state);
            }
        };
    }

    public static boolean hasEnded(String state) {
        return ALL.indexOf(state) >= FIRST_ENDED;
    }

    /** 0 for those that run, 1 for those that wait, and 2 for those that have ended. */
    static int group(int state) {
        return state < FIRST_WAITING ? 0 : state < FIRST_ENDED ? 1 : 2;
    }

    /** Whether all the array's jobs that the pool has taken have ended. */
    public static boolean isIdle(ArrayProgress array) {
        return ended(array) >= array.getAccepted();
    }

    /** The jobs that the array has, or is to have. */
    public static long size(ArrayProgress array) {
        return Math.max(array.getSize(), array.getAccepted());
    }

    /** One word for a whole array. */
    public static String stateOf(ArrayProgress array) {
        return ended(array) < size(array)
                ? "unfinished"
                : array.getFailed() > 0 ? "failed" : array.getCancelled() > 0 ? "cancelled" : "succeeded";
    }

    public static long ended(ArrayProgress array) {
        return array.getSucceeded() + array.getFailed() + array.getCancelled();
    }

    /** The id of the job's array, or null. */
    public static @Nullable String arrayOf(JobStatus job) {
        return job.getProgress() == null ? null : job.getProgress().getArray();
    }

    /** The id of the array that a job of this id would be in, or an empty text. */
    public static String arrayLike(String job) {
        return job.substring(0, Math.max(0, job.lastIndexOf('.')));
    }
}
