package dev.shunter.trace.plan;

import static java.util.Objects.requireNonNull;

import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/** A figure that is to be at most so many seconds. */
public record Target(String name, double seconds) {
    private static final Map<String, ToDoubleFunction<Outcome.Service>> FIGURES = new TreeMap<>(Map.of(
            "mean-flow",
            Outcome.Service::meanFlow,
            "median-wait",
            Outcome.Service::medianWait,
            "p95-wait",
            Outcome.Service::p95Wait));

    /** Reads {@code p95-wait=10m}, or throws {@link IllegalArgumentException}. */
    public static Target parse(String text) {
        String[] sides = text.split("=", 2);
        String name = sides[0].strip().toLowerCase(Locale.ROOT).replace('_', '-');
        long time = sides.length == 2 && FIGURES.containsKey(name) ? Quantities.duration(sides[1].strip()) : -1;
        if (time < 0) {
            throw new IllegalArgumentException("'" + Text.excerpt(text) + "' is not like p95-wait=10m; the figures are "
                    + Text.list(FIGURES.keySet()));
        }
        return new Target(name, time / 1e6);
    }

    public double figureOf(Outcome outcome) {
        return requireNonNull(FIGURES.get(name)).applyAsDouble(outcome.service());
    }

    public boolean isMetBy(Outcome outcome) {
        return figureOf(outcome) <= seconds;
    }
}
