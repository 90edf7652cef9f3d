package dev.shunter.trace.formats.pbs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Resources;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.common.AccountingLog;
import dev.shunter.trace.formats.common.Counts;
import dev.shunter.trace.formats.common.LogLines;
import dev.shunter.trace.formats.common.LoggedJob;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.Cells;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An accounting log of OpenPBS, PBS Professional or Torque. A job's last run ends with a record of type E, and any earlier one with an R. */
public final class PbsTrace {
    private static final Pattern RECORD =
            Pattern.compile("(?s)\\d\\d/\\d\\d/\\d{4} \\d\\d:\\d\\d:\\d\\d(?:\\.\\d+)?;([A-Za-z]);([^;]*);(.*)");

    /** A value with blanks in it is quoted. */
    private static final Pattern PAIR =
            Pattern.compile("(?<!\\S)([^\\s=]++)=(?:\"([^\"]*+)\"(?!\\S)|'([^']*+)'(?!\\S)|(\\S*+))");

    private static final Pattern WALL_TIME = Pattern.compile("(?:(?:(\\d{1,7}):)?(\\d{1,7}):)?(\\d{1,10}(?:\\.\\d+)?)");
    private static final Set<String> TIMES =
            Set.of("ctime", "start", "end", "resources_used.walltime", "Resource_List.walltime");

    private final TraceBuilder trace;
    private final AccountingLog log;
    private final Map<String, String> values = new HashMap<>();
    private long line;

    private PbsTrace(TraceBuilder trace) {
        this.trace = trace;
        this.log = new AccountingLog(trace);
        trace.countFromFirstRelease();
    }

    public static boolean isRecord(String line) {
        Matcher record = RECORD.matcher(line);
        return record.matches()
                && (record.group(3).contains("=") || record.group(2).equals("license"));
    }

    public static void read(TraceText text, TraceBuilder trace) throws IOException {
        PbsTrace pbs = new PbsTrace(trace);
        LogLines.read(text, trace, row -> RECORD.matcher(row).matches(), pbs::add);
        pbs.log.finish();
    }

    private void add(String row, long number) {
        line = number;
        Matcher record = RECORD.matcher(row);
        if (!record.matches()) {
            throw trace.fault(line, "it is not a record of the form DATE TIME;TYPE;ID;VALUES");
        } else if (!record.group(1).matches("[ER]")) {
            trace.skip("a record other than a run's end");
        } else if (record.group(2).contains("[]")) {
            trace.skip("a whole array, whose jobs have records of their own");
        } else if (!gather(record.group(3))) {
            trace.skipAt(line, "its free text lets it be read as more than one job");
        } else {
            addJob(record.group(2), record.group(1).equals("R"));
        }
    }

    /** Returns false if a time stands twice with two values, as when Torque has left a job's name unquoted. */
    private boolean gather(String text) {
        values.clear();
        for (Matcher pair = PAIR.matcher(text); pair.find(); ) {
            String value = requireNonNullElse(
                    pair.group(2), requireNonNullElse(pair.group(3), requireNonNullElse(pair.group(4), "")));
            String earlier = values.putIfAbsent(pair.group(1), value);
            if (earlier != null && !earlier.equals(value) && TIMES.contains(pair.group(1))) {
                return false;
            }
        }
        return true;
    }

    private void addJob(String id, boolean rerun) {
        long release = instant(values.containsKey("ctime") || !values.containsKey("qtime") ? "ctime" : "qtime");
        long used = wallTime("resources_used.walltime");
        if (instant("start") <= 0 && used <= 0 && (rerun || values.containsKey("start") || values.containsKey("end"))) {
            trace.skip("never started");
            return;
        }
        long span = instant("start") > 0 && instant("end") > 0 ? instant("end") - instant("start") : -1;
        // The wall time leaves out any suspension, but may take in a job's earlier runs, and is 0 if the node never
        // reported.
        long runTime =
                used < 0 || (used == 0 && span > 0) || (span >= 0 && span < used && Counts.count(text("run_count")) > 1)
                        ? span
                        : used;
        if (rerun && (release <= 0 || runTime < 0)) {
            trace.skip("a run that was cut off, whose times the log does not give");
            return;
        } else if (release <= 0 || runTime < 0) {
            throw trace.fault(
                    line,
                    release <= 0 ? "it has no ctime" : "it has no resources_used.walltime, and no end after its start");
        }
        long limit = wallTime("Resource_List.walltime");
        PbsAmounts held = new PbsAmounts(values);
        log.addRun(
                line,
                text("start"),
                new LoggedJob(
                        id,
                        release,
                        runTime,
                        limit,
                        text("jobname"),
                        text("user"),
                        log.read(
                                line,
                                log.widthCounts(),
                                () -> held.width(trace.options().width())),
                        log.read(line, trace.counts(Resources.MEMORY), held::memory),
                        log.read(line, trace.counts(Resources.GPUS), () -> held.width(TraceOptions.Width.GPUS))));
    }

    private long instant(String key) {
        return read(key, cell -> Cells.secondsOrUnknown(cell, Limits.RELEASE));
    }

    /** [[hours:]minutes:]seconds. */
    private long wallTime(String key) {
        return read(key, cell -> {
            Matcher time = WALL_TIME.matcher(cell);
            if (!time.matches()) {
                throw new IllegalArgumentException("'" + Text.excerpt(cell) + "' is not a time like 01:30:00");
            }
            long minutes = 60 * Long.parseLong(requireNonNullElse(time.group(1), "0"))
                    + Long.parseLong(requireNonNullElse(time.group(2), "0"));
            return Cells.inRange(cell, minutes * 60_000_000 + Quantities.decimal(time.group(3)), Limits.RUN_TIME);
        });
    }

    /** {@link Cells#UNKNOWN} if it is absent. */
    private long read(String key, ToLongFunction<String> parser) {
        try {
            return text(key).isEmpty() ? Cells.UNKNOWN : parser.applyAsLong(text(key));
        } catch (IllegalArgumentException e) {
            throw trace.fault(line, key + ": " + e.getMessage());
        }
    }

    private String text(String key) {
        return values.getOrDefault(key, "");
    }
}
