package dev.shunter.trace.formats.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Needs;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.Traits;
import dev.shunter.schemas.Text;
import dev.shunter.trace.Machines;
import dev.shunter.trace.TraceOptions;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a batch system's log gives for each job: one run time, perhaps a requested one, a width and labels. Weights are 1. */
public final class AccountingLog {
    private final TraceBuilder trace;
    private final Machines machines;

    /** For each job, a hash of its times, by which a row is known when exports overlap. */
    private int[] runs = new int[1024];

    // Only for the ids that stand again.
    private final Map<String, Integer> repeats = new HashMap<>();
    private final Set<String> laterRuns = new HashSet<>();

    private long jobs;
    private long unestimated;

    public AccountingLog(TraceBuilder trace) {
        this.trace = trace;
        this.machines = trace.useMachines(List.of());
    }

    /** A log's labels are whatever its users typed, so they are made to fit and never refused. An empty one is none. */
    public static Traits traits(String kind, String owner, Needs needs) {
        return new Traits(label(kind, Limits.KIND_BYTES), 1, label(owner, Limits.NAME_BYTES), needs);
    }

    /** With what a job held beside its slots, which is made to fit too. */
    public static Needs needs(long width, long memory, long gpus) {
        return memory == 0 && gpus == 0
                ? needs(width)
                : needs(width)
                        .with(Resources.of(Map.of(
                                Resources.MEMORY,
                                Math.min(Limits.AMOUNT, memory),
                                Resources.GPUS,
                                Math.min(Limits.GPUS, gpus))));
    }

    /** A width is made to fit too. */
    public static Needs needs(long width) {
        return Needs.of((int) Math.max(1, Math.min(Limits.MACHINES, width)));
    }

    /** Skips a job whose width counts GPUs and is 0. Returns whether it did. */
    public boolean skipIfNoGpu(long width) {
        boolean skipped = width == 0 && trace.options().width() == TraceOptions.Width.GPUS;
        if (skipped) {
            trace.skip("used no GPU");
        }
        return skipped;
    }

    private static @Nullable String label(String text, int maxBytes) {
        String label = Text.printable(text);
        while (label.length() * 3 > maxBytes && label.getBytes(UTF_8).length > maxBytes) {
            label = label.substring(0, label.offsetByCodePoints(Math.min(label.length(), maxBytes + 1), -1));
        }
        return label.isEmpty() ? null : label;
    }

    /** Throws {@link Refusal} for a repeated id. */
    public void add(long line, String id, long release, long runTime, long requestedTime, Traits traits) {
        long[] expected = new long[machines.groups().size()];
        long[] actual = new long[expected.length];
        for (int group = 0; group < expected.length; group++) {
            expected[group] = machines.scale(requestedTime > 0 ? requestedTime : runTime, group);
            actual[group] = machines.scale(runTime, group);
        }
        trace.add(line, new TraceJob(id, release, 1_000_000, expected, actual, 0, traits));
        jobs++;
        unestimated += requestedTime > 0 ? 0 : 1;
    }

    public boolean isPacked() {
        return machines.hasWorkers();
    }

    /** For a log in which an id stands again if its job was requeued, or if two exports overlap. The start tells runs apart. */
    public void addRun(
            long line, String id, String start, long release, long runTime, long requestedTime, Traits traits) {
        String run = release + " " + runTime + " " + start;
        int first = trace.indexOf(id);
        if (first >= 0 && (runs[first] == run.hashCode() || !laterRuns.add(id + " " + run))) {
            trace.skip("an exact repeat of an earlier row");
            return;
        }
        if (first >= 0) {
            trace.note("an id that stands again, as a requeued job's does, has #2, #3 and so on added");
        }
        runs = trace.size() < runs.length ? runs : Arrays.copyOf(runs, runs.length + runs.length / 2);
        runs[trace.size()] = run.hashCode();
        try {
            add(
                    line,
                    first < 0 ? id : id + "#" + (1 + repeats.merge(id, 1, Integer::sum)),
                    release,
                    runTime,
                    requestedTime,
                    traits);
        } catch (Refusal e) {
            throw trace.fault(line, String.valueOf(e.getMessage()));
        }
    }

    public void finish() {
        if (unestimated > 0 && trace.options().estimates() == TraceOptions.Estimates.TRACE) {
            trace.note(String.format(
                    Locale.ROOT,
                    "%,d of %,d jobs had no requested time, so the run time stands as the estimate",
                    unestimated,
                    jobs));
        }
    }
}
