package dev.shunter.trace.formats.common;

import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Resources;
import dev.shunter.trace.Machines;
import dev.shunter.trace.TraceException;
import dev.shunter.trace.TraceOptions;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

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

    /** Whether a fault in a job's width would change the result. */
    public boolean widthCounts() {
        return machines.hasWorkers() || trace.options().width() == TraceOptions.Width.GPUS;
    }

    /** A field that cannot be read is a fault only where it counts. Otherwise this gives none. */
    public Amount read(long line, boolean counts, Supplier<Amount> reader) {
        try {
            return reader.get();
        } catch (TraceException | IllegalArgumentException e) {
            if (counts) {
                throw e instanceof TraceException fault ? fault : trace.fault(line, String.valueOf(e.getMessage()));
            }
            return Amount.NONE;
        }
    }

    /** Throws {@link Refusal} for a repeated id. */
    public void add(long line, LoggedJob job) {
        add(line, job.id(), job);
    }

    private void add(long line, String id, LoggedJob job) {
        long runTime = job.runTime();
        long requestedTime = job.requestedTime();
        long[] expected = new long[machines.groups().size()];
        long[] actual = new long[expected.length];
        for (int group = 0; group < expected.length; group++) {
            expected[group] = machines.scale(requestedTime > 0 ? requestedTime : runTime, group);
            actual[group] = machines.scale(runTime, group);
        }
        trace.add(line, new TraceJob(id, job.release(), 1_000_000, expected, actual, 0, job.traits()));
        if (machines.hasWorkers()) {
            trace.fields.add(FieldCounts.SLOTS, job.width());
        }
        if (trace.counts(Resources.MEMORY)) {
            trace.fields.add(Resources.MEMORY, job.memory());
        }
        if (trace.counts(Resources.GPUS)) {
            trace.fields.add(Resources.GPUS, job.gpus());
        }
        jobs++;
        unestimated += requestedTime > 0 ? 0 : 1;
    }

    /** For a log in which an id stands again if its job was requeued, or if two exports overlap. The start tells runs apart. */
    public void addRun(long line, String start, LoggedJob job) {
        if (job.width().value() == 0 && trace.options().width() == TraceOptions.Width.GPUS) {
            trace.skip("used no GPU");
            return;
        }
        String id = job.id();
        String run = job.release() + " " + (start.isEmpty() ? "for " + job.runTime() : start);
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
            add(line, first < 0 ? id : id + "#" + (1 + repeats.merge(id, 1, Integer::sum)), job);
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
