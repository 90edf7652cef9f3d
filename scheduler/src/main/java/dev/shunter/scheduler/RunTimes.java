package dev.shunter.scheduler;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A job's expected and actual time on each class of machine that can run it. */
public final class RunTimes {
    /** The time on a class that cannot run the job. */
    public static final long CANNOT_RUN = -1;

    private final List<String> classes;
    private final long[] expected;
    private final long[] actual;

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
        int index = classes.indexOf(machineClass);
        return index < 0 ? CANNOT_RUN : expected[index];
    }

    /** For playing a trace. No policy reads this. */
    public long actual(int index) {
        return actual[index];
    }

    public long actual(String machineClass) {
        int index = classes.indexOf(machineClass);
        return index < 0 ? CANNOT_RUN : actual[index];
    }

    /** Whether every actual time equals its estimate. */
    public boolean isExact() {
        return Arrays.equals(expected, actual);
    }

    /** The most that the job can add to any sum of times. */
    public long longest() {
        long longest = 0;
        for (int i = 0; i < expected.length; i++) {
            longest = Math.max(longest, Math.max(expected[i], actual[i]));
        }
        return longest;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RunTimes that
                && classes.equals(that.classes)
                && Arrays.equals(expected, that.expected)
                && Arrays.equals(actual, that.actual);
    }

    @Override
    public int hashCode() {
        return Objects.hash(classes, Arrays.hashCode(expected), Arrays.hashCode(actual));
    }

    @Override
    public String toString() {
        return classes + " expected " + Arrays.toString(expected) + " actual " + Arrays.toString(actual);
    }
}
