package dev.shunter.launch;

import dev.shunter.api.jobs.Signal;
import dev.shunter.schemas.Text;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** The signals that a job can be sent, and how records write them. Each method throws {@link IllegalArgumentException} for any other. */
public final class Signals {
    /** Those that a program can catch, with their numbers on Linux. */
    private static final Map<String, Integer> NUMBERS = new TreeMap<>(Map.of(
            "HUP", 1, "INT", 2, "QUIT", 3, "USR1", 10, "USR2", 12, "ALRM", 14, "TERM", 15, "CONT", 18, "URG", 23,
            "XCPU", 24));

    private Signals() {}

    /** Reads {@code USR1}, {@code sigusr1} or {@code 10}. */
    public static String named(String text) {
        String name = text.toUpperCase(Locale.ROOT).replaceFirst("^SIG", "");
        return NUMBERS.entrySet().stream()
                .filter(signal -> signal.getKey().equals(name)
                        || signal.getValue().toString().equals(text))
                .map(Map.Entry::getKey)
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("'" + Text.excerpt(text)
                        + "' is no signal that a job can be sent; choose from " + String.join(", ", NUMBERS.keySet())));
    }

    /** As in "USR1 steps". */
    public static String write(Signal signal) {
        return named(signal.name()) + " " + signal.to().name().toLowerCase(Locale.ROOT);
    }

    public static Signal read(String text) {
        String[] words = text.split(" ", -1);
        if (words.length != 2 || !words[1].matches("main|steps|all")) {
            throw new IllegalArgumentException("a signal is its name, a blank, and main, steps or all");
        }
        return new Signal(named(words[0]), Signal.Target.valueOf(words[1].toUpperCase(Locale.ROOT)));
    }
}
