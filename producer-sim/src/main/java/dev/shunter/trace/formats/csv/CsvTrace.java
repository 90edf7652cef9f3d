package dev.shunter.trace.formats.csv;

import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Traits;
import dev.shunter.trace.Machines;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.formats.common.TraceJob;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The native CSV, or any other whose columns the user has named, as a trace. */
public final class CsvTrace {
    private final TraceBuilder trace;
    private final CsvColumns columns;
    private final Machines machines;

    // For each group of machines, its column.
    private final int[] expected;
    private final int[] actual;

    private CsvTrace(CsvRows rows, TraceBuilder trace) {
        this.trace = trace;
        this.columns = rows.columns;
        boolean estimated = columns.has("time");
        if (columns.release == CsvColumns.NONE
                || !(estimated || columns.has("actual") || columns.start != CsvColumns.NONE)) {
            throw columns.missing(columns.release == CsvColumns.NONE ? "release" : "time");
        }
        List<String> classes = columns.classesOf(estimated ? "time" : "actual");
        this.machines = trace.useMachines(classes);
        this.expected = machines.classes().stream()
                .mapToInt(name -> columns.findFor("time", name))
                .toArray();
        this.actual = machines.classes().stream()
                .mapToInt(name -> columns.findFor("actual", name))
                .toArray();
        if (estimated) {
            columns.requireTimeForEachActual();
        } else if (columns.start == CsvColumns.NONE) {
            trace.note("it gives no expected times, so they are learnt from the actual ones");
        }
        if (estimated || columns.start == CsvColumns.NONE) {
            checkClasses(rows.header, classes, estimated ? expected : actual);
        }
        columns.noteUnused(IntStream.concat(Arrays.stream(expected), Arrays.stream(actual))
                .boxed()
                .toList());
    }

    /** Whether the first lines have a header with a release. */
    public static boolean recognises(List<String> head) {
        CsvHeader header = CsvHeader.find(head, Map.of());
        return header != null && header.names().contains("release");
    }

    public static void read(TraceText text, TraceBuilder trace) throws IOException {
        CsvRows rows = new CsvRows(text, trace, false);
        rows.forEach(new CsvTrace(rows, trace)::add);
    }

    private void checkClasses(CsvHeader header, List<String> classes, int[] times) {
        for (int group = 0; group < times.length; group++) {
            String name = machines.groups().get(group).machineClass();
            if (times[group] == CsvColumns.NONE) {
                throw trace.fault(
                        header.line(),
                        "--machines names '" + name + "', but the trace has times only for "
                                + CsvColumns.quoted(classes) + "; plan can take it to be like one of those, as in "
                                + name + "=2@1.5:like="
                                + classes.stream().findFirst().orElse("CLASS"));
            }
            if (machines.hasSpeed(group) && header.names().get(times[group]).contains(":")) {
                throw columns.fault(
                        times[group],
                        "--machines gives '" + name + "' a speed, which is only for traces with one time for each job");
            }
        }
    }

    private void add(CsvRows.Row row) {
        String noRun = columns.start == CsvColumns.NONE ? null : row.whyNoSpan();
        noRun = noRun == null && machines.hasWorkers() && row.hasNoSlots() ? "never ran, since it has no slots" : noRun;
        if (noRun != null) {
            trace.skip(noRun);
            return;
        }
        String id = row.id();
        long release = row.release();
        long weight = row.weight();
        double scv = row.scv();
        List<String> allowed = row.classes();
        long[] estimates = times(row, expected, allowed);
        long[] real = times(row, actual, allowed);
        // A job with a time only on classes that have no machine does not become one with no times.
        boolean givesNone = Arrays.stream(columns.estimates)
                .allMatch(column -> row.cell(column).isEmpty());
        if (columns.start != CsvColumns.NONE) {
            long span = row.span();
            for (int group = 0; group < real.length; group++) {
                boolean runs = givesNone
                        ? allowed.isEmpty()
                                || allowed.contains(machines.groups().get(group).machineClass())
                        : estimates[group] != RunTimes.CANNOT_RUN;
                real[group] = runs ? machines.scale(span, group) : RunTimes.CANNOT_RUN;
            }
            // As in a log, the run time stands as the estimate where there is none.
            estimates = givesNone ? real.clone() : estimates;
            givesNone = false;
        }
        Traits traits = row.traits(
                givesNone || trace.options().estimates() == TraceOptions.Estimates.NONE, machines.hasWorkers());
        try {
            trace.add(
                    row.line,
                    new TraceJob(
                            id != null ? id : trace.nextId(),
                            release,
                            weight,
                            givesNone ? null : estimates,
                            real,
                            scv,
                            traits));
        } catch (Refusal e) {
            if (e.reason() == Refusal.Reason.DUPLICATE) {
                throw row.fault(
                        columns.job,
                        e.getMessage() + "; without "
                                + (trace.options().columns().containsKey("job") ? "--column job" : "a job column")
                                + ", the rows are numbered");
            }
            throw row.fault(allowed.isEmpty() ? expected[0] : columns.classes, e.getMessage());
        }
    }

    private long[] times(CsvRows.Row row, int[] from, List<String> allowed) {
        long[] times = new long[from.length];
        for (int group = 0; group < from.length; group++) {
            times[group] = allowed.isEmpty()
                            || allowed.contains(machines.groups().get(group).machineClass())
                    ? machines.scale(row.time(from[group]), group)
                    : RunTimes.CANNOT_RUN;
        }
        return times;
    }
}
