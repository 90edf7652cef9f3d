package dev.shunter.scheduler;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The classes of machine that can run a job, with its expected and actual time on each where those are known. */
public final class RunTimes {
    /** The time on a class that cannot run the job. */
    public static final long CANNOT_RUN = -1;

    /** The time of a job that leaves the pool to learn it. */
    public static final long UNKNOWN = -2;

    private static final long[] NO_TIMES = {};
    private static final RunTimes UNKNOWN_ANYWHERE = new RunTimes(List.of(), NO_TIMES, NO_TIMES, UNKNOWN, false);

    private final List<String> classes;
    private final long[] expected;
    private final long[] actual;
    private final long otherwise;
    private final boolean known;

    /**
     * Takes one time for each class, or {@link #CANNOT_RUN}. A time of 0 counts as one microsecond, and an actual time
     * of {@code CANNOT_RUN} as the expected one. Pass the same immutable list for many jobs, and they share it.
     */
    public RunTimes(List<String> classes, long[] expected, long[] actual) {
        if (expected.length != classes.size() || actual.length != classes.size()) {
            throw new IllegalArgumentException("there must be one time for each class");
        }
        this.classes = List.copyOf(classes);
        this.expected = new long[expected.length];
        long[] real = new long[expected.length];
        boolean runnable = false;
        for (int i = 0; i < expected.length; i++) {
            if (expected[i] == CANNOT_RUN) {
                this.expected[i] = CANNOT_RUN;
                real[i] = CANNOT_RUN;
            } else {
                runnable = true;
                this.expected[i] = checked("an expected time", expected[i]);
                real[i] = actual[i] == CANNOT_RUN ? this.expected[i] : checked("an actual time", actual[i]);
            }
        }
        if (!runnable) {
            throw new IllegalArgumentException("the job has no expected time for any class");
        }
        this.actual = Arrays.equals(real, this.expected) ? this.expected : real;
        this.otherwise = CANNOT_RUN;
        this.known = true;
    }

    private RunTimes(List<String> classes, long[] expected, long[] actual, long otherwise, boolean known) {
        this.classes = classes;
        this.expected = expected;
        this.actual = actual;
        this.otherwise = otherwise;
        this.known = known;
    }

    /** For a live pool to learn. The job can run on these classes, or with none on any. */
    public static RunTimes unknown(List<String> classes) {
        long[] times = new long[classes.size()];
        Arrays.fill(times, UNKNOWN);
        return classes.isEmpty()
                ? UNKNOWN_ANYWHERE
                : new RunTimes(List.copyOf(classes), times, times, CANNOT_RUN, false);
    }

    /** For a replay pool to learn: the same actual times, with no expected ones. They must be for named classes. */
    public RunTimes hidden() {
        if (otherwise != CANNOT_RUN) {
            throw new IllegalArgumentException("a time for any class cannot be hidden");
        }
        long[] times = Arrays.stream(expected)
                .map(time -> time == CANNOT_RUN ? time : UNKNOWN)
                .toArray();
        return new RunTimes(classes, times, actual, CANNOT_RUN, false);
    }

    /** One time that holds for every class. */
    public static RunTimes onAnyClass(long time) {
        return new RunTimes(List.of(), NO_TIMES, NO_TIMES, checked("an expected time", time), true);
    }

    /** These times, and one more that holds for every class that they do not name. */
    public RunTimes orOnAnyOtherClass(long time) {
        if (!known) {
            throw new IllegalArgumentException("a job gives all its times or none");
        }
        return new RunTimes(classes, expected, actual, checked("an expected time", time), true);
    }

    /** Whether the expected times are given, and not {@link #UNKNOWN}. */
    public boolean isKnown() {
        return known;
    }

    /** Whether they are given, and only the {@link #classes} can run the job. */
    public boolean isFixed() {
        return known && otherwise == CANNOT_RUN;
    }

    public boolean allows(String machineClass) {
        return expected(machineClass) != CANNOT_RUN;
    }

    /** The time on a class that is not among the {@link #classes}. */
    public long otherwise() {
        return otherwise;
    }

    /** The classes that can run the job, or none if any can. */
    public List<String> onlyClasses() {
        return otherwise == CANNOT_RUN ? classes : List.of();
    }

    /** Times that are known exactly, by class. */
    public static RunTimes exactly(Map<String, Long> times) {
        SortedMap<String, Long> sorted = new TreeMap<>(times);
        long[] values = sorted.values().stream().mapToLong(Long::longValue).toArray();
        return new RunTimes(List.copyOf(sorted.keySet()), values, values);
    }

    private static long checked(String what, long time) {
        Limits.checkRange(what, time, Limits.RUN_TIME);
        return Math.max(1, time);
    }

    /** The classes that the indexes of {@link #expected(int)} and {@link #actual(int)} refer to. */
    public List<String> classes() {
        return classes;
    }

    public long expected(int index) {
        return expected[index];
    }

    public long expected(String machineClass) {
        int index = indexOf(machineClass);
        return index < 0 ? otherwise : expected[index];
    }

    /** For playing a trace. No policy reads this. */
    public long actual(int index) {
        return actual[index];
    }

    public long actual(String machineClass) {
        int index = indexOf(machineClass);
        return index < 0 ? otherwise : actual[index];
    }

    /** The list's own search calls {@code equals} on an Object, which the compiler cannot inline. */
    private int indexOf(String machineClass) {
        for (int i = 0; i < expected.length; i++) {
            if (machineClass.equals(classes.get(i))) {
                return i;
            }
        }
        return -1;
    }

    /** Whether every actual time equals its estimate. */
    public boolean isExact() {
        return Arrays.equals(expected, actual);
    }

    /** The most that the job can add to any sum of times. */
    public long longest() {
        long longest = Math.max(0, otherwise);
        for (int i = 0; i < expected.length; i++) {
            longest = Math.max(longest, Math.max(expected[i], actual[i]));
        }
        return longest;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RunTimes that
                && otherwise == that.otherwise
                && classes.equals(that.classes)
                && Arrays.equals(expected, that.expected)
                && Arrays.equals(actual, that.actual);
    }

    @Override
    public int hashCode() {
        return Objects.hash(classes, otherwise, Arrays.hashCode(expected), Arrays.hashCode(actual));
    }

    @Override
    public String toString() {
        return classes + " expected " + Arrays.toString(expected) + " actual " + Arrays.toString(actual)
                + (otherwise == CANNOT_RUN ? "" : " otherwise " + otherwise);
    }
}
