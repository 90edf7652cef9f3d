package dev.shunter.trace.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Traits;
import dev.shunter.schemas.Text;
import dev.shunter.trace.Machines;
import dev.shunter.trace.TraceOptions;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a batch system's log gives for each job: one run time, perhaps a requested one, a width and labels. Weights are 1. */
final class AccountingLog {
    private final TraceBuilder trace;
    private final Machines machines;
    private long jobs;
    private long unestimated;

    AccountingLog(TraceBuilder trace) {
        this.trace = trace;
        this.machines = trace.useMachines(List.of());
    }

    /** A log's labels are whatever its users typed, so they are made to fit and never refused. An empty one is none. */
    static Traits traits(String kind, String owner, long width) {
        return new Traits(label(kind, Limits.KIND_BYTES), 1, label(owner, Limits.NAME_BYTES), (int)
                Math.max(1, Math.min(Limits.MACHINES, width)));
    }

    private static @Nullable String label(String text, int maxBytes) {
        String label = Text.printable(text);
        while (label.length() * 3 > maxBytes && label.getBytes(UTF_8).length > maxBytes) {
            label = label.substring(0, label.offsetByCodePoints(Math.min(label.length(), maxBytes + 1), -1));
        }
        return label.isEmpty() ? null : label;
    }

    /** Throws {@link Refusal} for a repeated id. */
    void add(long line, String id, long release, long runTime, long requestedTime, Traits traits) {
        long[] expected = new long[machines.groups().size()];
        long[] actual = new long[expected.length];
        for (int group = 0; group < expected.length; group++) {
            expected[group] = machines.scale(requestedTime > 0 ? requestedTime : runTime, group);
            actual[group] = machines.scale(runTime, group);
        }
        trace.add(line, id, release, 1_000_000, expected, actual, 0, traits);
        jobs++;
        unestimated += requestedTime > 0 ? 0 : 1;
    }

    void finish() {
        if (unestimated > 0 && trace.options().estimates() == TraceOptions.Estimates.TRACE) {
            trace.note(String.format(
                    Locale.ROOT,
                    "%,d of %,d jobs had no requested time, so the run time stands as the estimate",
                    unestimated,
                    jobs));
        }
    }
}
