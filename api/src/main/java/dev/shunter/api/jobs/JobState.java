package dev.shunter.api.jobs;

import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where a job stands, in the order in which lists show jobs. */
public enum JobState {
    RUNNING,

    /** It was cancelled, and its worker is ending it. */
    STOPPING,
    QUEUED,

    /** No worker that is present can run it, or it waits for other jobs, a release, its time to begin or its throttle. */
    HELD,
    SUCCEEDED,
    FAILED,
    TIMED_OUT,
    CANCELLED;

    private static final Map<String, JobState> BY_LABEL = new LinkedHashMap<>();

    static {
        Stream.of(values()).forEach(state -> BY_LABEL.put(state.label, state));
    }

    private final String label = name().toLowerCase(Locale.ROOT);

    /** As in JSON and on the topics. */
    public String label() {
        return label;
    }

    /** Null if there is none. */
    public static @Nullable JobState labelled(String label) {
        return BY_LABEL.get(label);
    }

    public boolean isWaiting() {
        return this == QUEUED || this == HELD;
    }

    public boolean hasEnded() {
        return compareTo(SUCCEEDED) >= 0;
    }

    /**
     * What the words of a filter stand for, and with no word, all. Besides the labels there are {@code waiting} and {@code ended}.
     * {@code running} includes stopping, and {@code failed} timed out. Throws {@link IllegalArgumentException}.
     */
    public static Set<JobState> named(List<String> words) {
        return words.isEmpty()
                ? EnumSet.allOf(JobState.class)
                : words.stream().flatMap(word -> named(word).stream()).collect(Collectors.toSet());
    }

    private static Set<JobState> named(String word) {
        String label = word.toLowerCase(Locale.ROOT).replace('-', '_');
        return switch (label) {
            case "running" -> EnumSet.of(RUNNING, STOPPING);
            case "waiting" -> EnumSet.of(QUEUED, HELD);
            case "ended" -> EnumSet.range(SUCCEEDED, CANCELLED);
            case "failed" -> EnumSet.of(FAILED, TIMED_OUT);
            default -> {
                JobState state = labelled(label);
                if (state == null) {
                    throw new IllegalArgumentException(String.format(
                            "there is no state '%.60s'; choose from waiting, ended, %s",
                            word, String.join(", ", BY_LABEL.keySet())));
                }
                yield EnumSet.of(state);
            }
        };
    }
}
