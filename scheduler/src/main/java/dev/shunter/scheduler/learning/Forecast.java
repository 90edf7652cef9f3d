package dev.shunter.scheduler.learning;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.LearntEstimate;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Note.ClassHistory;
import dev.shunter.scheduler.Note.Trend;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The times of one owner's jobs of one kind, or of no kind. {@link Note.History} explains the fields.
 *
 * <p>Its estimates change only when {@link Learner} revises them, at an arrival or an ending of its own jobs. Were they to
 * follow the pool's means too, every completion would change the rank of every waiting job.
 */
public final class Forecast {
    /** About three years. */
    private static final long LONGEST = 100_000_000_000_000L;

    /** Estimates are kept to about one per cent, so that a steady kind is not revised after each run. */
    private static final int STEPS_PER_DOUBLING = 64;

    private static final double STEPS_PER_LOG = STEPS_PER_DOUBLING / StrictMath.log(2);
    private static final ClassHistory UNTRIED = new ClassHistory(Trends.NONE, 0, 0, 0);

    // Each is empty for the jobs that have none.
    final String kind;
    final String owner;

    final String name;
    final double usualSize;
    long lastUse;
    Trend runTimes;
    Trend unitTimes;
    Note.@Nullable RecentUse use;

    // These follow from the pool's unfinished jobs.
    int users;
    int trials;

    private final Map<String, ClassHistory> classes;
    private final Map<String, Double> units = new HashMap<>();
    private int otherwise;
    private double otherUnit;

    Forecast(Note.History saved) {
        this.kind = saved.ofKind() ? saved.label() : "";
        this.owner = saved.ofKind() ? requireNonNullElse(saved.owner(), "") : saved.label();
        this.name = saved.name();
        this.usualSize = saved.usualSize();
        this.lastUse = saved.lastUse();
        this.runTimes = saved.runTimes();
        this.unitTimes = saved.unitTimes();
        this.use = saved.use();
        this.otherwise = saved.otherwise();
        this.otherUnit = unitOf(otherwise);
        this.classes = new HashMap<>(saved.classes());
        classes.forEach((machineClass, history) -> units.put(machineClass, unitOf(history.estimate())));
    }

    static Forecast blank(String kind, String owner, double usualSize) {
        boolean ofKind = !kind.isEmpty();
        return new Forecast(new Note.History(
                ofKind,
                ofKind ? kind : owner,
                0,
                usualSize,
                Trends.NONE,
                Trends.NONE,
                0,
                Map.of(),
                null,
                ofKind ? emptyToNull(owner) : null));
    }

    /** The microseconds for a unit of size. */
    public double unit(String machineClass) {
        Double unit = units.get(machineClass);
        return unit == null ? otherUnit : unit;
    }

    public long time(String machineClass, double size) {
        return Math.max(1, Math.min(LONGEST, Math.round(size * unit(machineClass))));
    }

    ClassHistory on(String machineClass) {
        return classes.getOrDefault(machineClass, UNTRIED);
    }

    /** Leaves the estimate in force as it is. */
    void record(String machineClass, Trend trend, long succeeded, long failed) {
        ClassHistory old = classes.get(machineClass);
        classes.put(machineClass, new ClassHistory(trend, succeeded, failed, old == null ? otherwise : old.estimate()));
        units.putIfAbsent(machineClass, otherUnit);
    }

    /** Takes the natural logarithm of the time for a unit of size. Returns whether the estimate has changed. */
    boolean revise(String machineClass, double logUnit) {
        ClassHistory old = on(machineClass);
        int steps = steps(logUnit);
        if (steps == old.estimate() && classes.containsKey(machineClass)) {
            return false;
        }
        classes.put(machineClass, new ClassHistory(old.unitTimes(), old.succeeded(), old.failed(), steps));
        units.put(machineClass, unitOf(steps));
        return true;
    }

    /** Revises the estimate for the classes of which the pool knows nothing. Returns whether it has changed. */
    boolean reviseOtherwise(double logUnit) {
        int old = otherwise;
        otherwise = steps(logUnit);
        if (otherwise != old) {
            otherUnit = unitOf(otherwise);
        }
        return otherwise != old;
    }

    long succeeded() {
        return classes.values().stream().mapToLong(ClassHistory::succeeded).sum();
    }

    Note.History note() {
        boolean ofKind = !kind.isEmpty();
        return new Note.History(
                ofKind,
                ofKind ? kind : owner,
                lastUse,
                usualSize,
                runTimes,
                unitTimes,
                otherwise,
                Map.copyOf(classes),
                use,
                ofKind ? emptyToNull(owner) : null);
    }

    LearntEstimate estimate(boolean forgotten) {
        List<LearntEstimate.OnClass> known = new TreeMap<>(classes)
                .entrySet().stream()
                        .filter(entry ->
                                !forgotten && entry.getValue().unitTimes().count() > 0)
                        .map(entry -> new LearntEstimate.OnClass(
                                entry.getKey(),
                                unit(entry.getKey()),
                                entry.getValue().succeeded()))
                        .toList();
        return new LearntEstimate(emptyToNull(kind), emptyToNull(owner), known, forgotten ? null : use);
    }

    private static @Nullable String emptyToNull(String text) {
        return text.isEmpty() ? null : text;
    }

    private static int steps(double logUnit) {
        return (int) Math.round(logUnit * STEPS_PER_LOG);
    }

    private static double unitOf(int steps) {
        return StrictMath.pow(2, (double) steps / STEPS_PER_DOUBLING);
    }
}
