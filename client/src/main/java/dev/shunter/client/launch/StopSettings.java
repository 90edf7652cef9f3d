package dev.shunter.client.launch;

import dev.shunter.schemas.Text;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The launch settings that say how a job is stopped. A worker with a program takes them too. */
public record StopSettings(Map<String, String> all) {
    public static final String PREFIX = "stop.";

    /** A name without its SIG. */
    public static final String SIGNAL = PREFIX + "signal";

    /** In microseconds, as is the next. */
    public static final String GRACE = PREFIX + "grace";

    public static final String WARN_BEFORE = PREFIX + "warn_before";

    public static final Duration USUAL_GRACE = Duration.ofSeconds(30);

    static final Set<String> KNOWN = Set.of(SIGNAL, GRACE, WARN_BEFORE);

    private static final Duration LONGEST = Duration.ofDays(1);

    /** Those that a program can catch, with their numbers on Linux. Java blocks SIGQUIT, and its children inherit that. */
    private static final Map<String, Integer> SIGNALS = new TreeMap<>(Map.of(
            "HUP", 1, "INT", 2, "USR1", 10, "USR2", 12, "ALRM", 14, "TERM", 15, "CONT", 18, "URG", 23, "XCPU", 24));

    /** Reads {@code USR1}, {@code sigusr1} or {@code 10}, or throws {@link IllegalArgumentException}. */
    public static String signalNamed(String text) {
        String name = text.toUpperCase(Locale.ROOT).replaceFirst("^SIG", "");
        return SIGNALS.entrySet().stream()
                .filter(signal -> signal.getKey().equals(name)
                        || signal.getValue().toString().equals(text))
                .map(Map.Entry::getKey)
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("'" + Text.excerpt(text)
                        + "' is no signal that a job can be sent; choose from " + String.join(", ", SIGNALS.keySet())));
    }

    /** Throws {@link IllegalArgumentException}. */
    void check() {
        signal();
        grace();
        warnBefore();
    }

    public boolean isEmpty() {
        return KNOWN.stream().noneMatch(all::containsKey);
    }

    public String signal() {
        return signalNamed(all.getOrDefault(SIGNAL, "TERM"));
    }

    public @Nullable Duration grace() {
        return duration(GRACE, "the grace");
    }

    public @Nullable Duration warnBefore() {
        return duration(WARN_BEFORE, "the warning's time");
    }

    private @Nullable Duration duration(String name, String what) {
        String micros = all.get(name);
        Duration time = micros == null || !micros.matches("\\d{1,15}")
                ? null
                : Duration.of(Long.parseLong(micros), ChronoUnit.MICROS);
        if (micros != null && (time == null || time.isZero() || time.compareTo(LONGEST) > 0)) {
            throw new IllegalArgumentException(what + " must be above 0, and a day at most");
        }
        return time;
    }
}
