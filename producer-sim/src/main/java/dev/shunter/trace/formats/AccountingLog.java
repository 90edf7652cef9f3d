package dev.shunter.trace.formats;

import dev.shunter.trace.Machines;
import java.util.List;
import java.util.Locale;

/** What a batch system's log gives for each job: one run time, perhaps a requested one, and a width. Weights are 1. */
final class AccountingLog {

    private final TraceBuilder trace;
    private final Machines machines;
    private long jobs;
    private long wide;
    private long unestimated;

    AccountingLog(TraceBuilder trace) {
        this.trace = trace;
        this.machines = trace.useMachines(List.of());
    }

    /** Throws {@link Refusal} for a repeated id. */
    void add(long line, String id, long release, long runTime, long requestedTime, boolean isWide) {
        long[] expected = new long[machines.groups().size()];
        long[] actual = new long[expected.length];
        for (int group = 0; group < expected.length; group++) {
            expected[group] = machines.scale(requestedTime > 0 ? requestedTime : runTime, group);
            actual[group] = machines.scale(runTime, group);
        }
        trace.add(line, id, release, 1_000_000, expected, actual, 0);
        jobs++;
        wide += isWide ? 1 : 0;
        unestimated += requestedTime > 0 ? 0 : 1;
    }

    void finish() {
        if (wide > 0) {
            trace.note(
                    share(wide) + " used more than one processor; here each job takes one machine, whatever its width");
        }
        if (unestimated > 0 && !trace.options().exactEstimates()) {
            trace.note(share(unestimated) + " had no requested time, so the run time stands as the estimate");
        }
    }

    private String share(long count) {
        return String.format(Locale.ROOT, "%,d of %,d jobs", count, jobs);
    }
}
