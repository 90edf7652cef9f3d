package dev.shunter.launch;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.jobs.Signal;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The launch settings that say how a job is stopped. A program worker takes them too. */
public record StopSettings(Map<String, String> all) {
    public static final String PREFIX = "stop.";

    /** A name without its SIG. */
    public static final String SIGNAL = PREFIX + "signal";

    /** In microseconds, as is the next. */
    public static final String GRACE = PREFIX + "grace";

    public static final String WARN_BEFORE = PREFIX + "warn_before";

    /** The microseconds before the time limit, a blank, and a {@linkplain Signals#write signal}. */
    public static final String ALARM = PREFIX + "alarm";

    public static final Duration USUAL_GRACE = Duration.ofSeconds(30);

    static final Set<String> KNOWN = Set.of(SIGNAL, GRACE, WARN_BEFORE, ALARM);

    private static final Duration LONGEST = Duration.ofDays(1);

    /** Throws {@link IllegalArgumentException}. */
    void check() {
        signal();
        grace();
        if (warnBefore() != null && has(ALARM)) {
            throw new IllegalArgumentException("a job cannot have both a warning and an alarm before its time limit");
        }
        alarm();
    }

    private boolean has(String name) {
        return all.containsKey(name);
    }

    public boolean isEmpty() {
        return KNOWN.stream().noneMatch(this::has);
    }

    public String signal() {
        return Signals.named(all.getOrDefault(SIGNAL, "TERM"));
    }

    public @Nullable Duration grace() {
        return duration(all.get(GRACE), "the grace");
    }

    public @Nullable Duration warnBefore() {
        return duration(all.get(WARN_BEFORE), "the warning's time");
    }

    public Signal.@Nullable Alarm alarm() {
        String text = all.get(ALARM);
        int blank = text == null ? 0 : Math.max(0, text.indexOf(' '));
        return text == null
                ? null
                : new Signal.Alarm(
                        Signals.read(text.substring(blank).strip()),
                        requireNonNull(duration(text.substring(0, blank), "the alarm's time")));
    }

    private static @Nullable Duration duration(@Nullable String micros, String what) {
        Duration time = micros == null || !micros.matches("\\d{1,15}")
                ? null
                : Duration.of(Long.parseLong(micros), ChronoUnit.MICROS);
        if (micros != null && (time == null || time.isZero() || time.compareTo(LONGEST) > 0)) {
            throw new IllegalArgumentException(what + " must be above 0, and a day at most");
        }
        return time;
    }
}
