package dev.shunter.trace.formats.pbs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Resources;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import dev.shunter.trace.TraceException;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.common.AccountingLog;
import dev.shunter.trace.formats.common.Counts;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.Blanks;
import dev.shunter.trace.text.Cells;
import dev.shunter.trace.text.Fields;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An accounting log of OpenPBS, PBS Professional or Torque. Each job that has ended has one record of type E. */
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

    public static boolean recognises(List<String> head) {
        return head.stream().limit(TraceText.TITLE_LINES).anyMatch(line -> {
            Matcher record = RECORD.matcher(Blanks.trim(line));
            return record.matches()
                    && (record.group(3).contains("=") || record.group(2).equals("license"));
        });
    }

    public static void read(TraceText text, TraceBuilder trace) throws IOException {
        PbsTrace pbs = new PbsTrace(trace);
        for (String row = text.reader().readLine();
                row != null;
                row = text.reader().readLine()) {
            pbs.line++;
            try {
                pbs.add(Blanks.trim(row));
            } catch (TraceException e) {
                trace.badRow(e);
            }
        }
        pbs.log.finish();
    }

    private void add(String row) {
        Matcher record = RECORD.matcher(row);
        if (row.isEmpty()) {
            return;
        } else if (!record.matches()) {
            throw trace.fault(line, "it is not a record of the form DATE TIME;TYPE;ID;VALUES");
        } else if (!record.group(1).equals("E")) {
            trace.skip("a record other than a job's end");
        } else if (record.group(2).contains("[]")) {
            trace.skip("a whole array, whose jobs have records of their own");
        } else if (!gather(record.group(3))) {
            trace.skipAt(line, "its free text lets it be read as more than one job");
        } else {
            addJob(record.group(2));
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

    private void addJob(String id) {
        long release = instant(values.containsKey("ctime") || !values.containsKey("qtime") ? "ctime" : "qtime");
        long used = wallTime("resources_used.walltime");
        if (instant("start") <= 0 && used <= 0 && (values.containsKey("start") || values.containsKey("end"))) {
            trace.skip("never started");
            return;
        }
        // The wall time leaves out any suspension.
        long runTime = used >= 0 ? used : instant("start") > 0 ? instant("end") - instant("start") : -1;
        if (release <= 0 || runTime < 0) {
            throw trace.fault(
                    line,
                    release <= 0 ? "it has no ctime" : "it has no resources_used.walltime, and no end after its start");
        }
        long limit = wallTime("Resource_List.walltime");
        long width = width(trace.options().width());
        if (!log.skipIfNoGpu(width)) {
            log.addRun(
                    line,
                    id,
                    text("start"),
                    release,
                    runTime,
                    limit,
                    AccountingLog.traits(text("jobname"), text("user"), AccountingLog.needs(width, memory(), gpus())));
        }
    }

    private long width(TraceOptions.Width of) {
        String nodes = text("Resource_List.nodes");
        return switch (of) {
            case CPUS ->
                Math.max(
                        Math.max(count("Resource_List.ncpus"), count("total_execution_slots")),
                        count("Resource_List.procs") + perNode(nodes, "ppn", 1));
            case NODES -> Math.max(count("Resource_List.nodect"), perNode(nodes, "", 1));
            case GPUS -> Math.max(count("Resource_List.ngpus"), perNode(nodes, "gpus", 0));
        };
    }

    private long gpus() {
        long gpus = width(TraceOptions.Width.GPUS);
        return gpus > 0 ? gpus : perChunk("ngpus", Counts::count);
    }

    /** Of the whole job, or 0. A value that cannot be read is a fault only where memory counts. */
    private long memory() {
        ToLongFunction<String> size = cell -> Counts.size(cell, 1);
        try {
            long whole = read("Resource_List.mem", size);
            whole = whole > 0 ? whole : perChunk("mem", size);
            return whole > 0
                    ? whole
                    : Math.max(0, read("Resource_List.pmem", size))
                            * Math.max(1, Math.min(Limits.MACHINES, width(TraceOptions.Width.CPUS)));
        } catch (TraceException e) {
            if (trace.counts(Resources.MEMORY)) {
                throw e;
            }
            return 0;
        }
    }

    /** Adds up a resource over PBS's {@code 2:ncpus=8:mem=4gb+ncpus=1}. */
    private long perChunk(String resource, ToLongFunction<String> parser) {
        return Math.max(0, read("Resource_List.select", select -> {
            long total = 0;
            for (String chunk : Fields.of(select, "+")) {
                List<String> parts = Fields.of(chunk, ":");
                long each = parts.stream()
                        .filter(part -> part.startsWith(resource + "="))
                        .mapToLong(part -> parser.applyAsLong(part.substring(resource.length() + 1)))
                        .findFirst()
                        .orElse(0);
                total = Math.min(
                        Limits.AMOUNT,
                        total
                                + Math.min(Limits.MACHINES, Math.max(1, Counts.count(parts.get(0))))
                                        * Math.min(Limits.AMOUNT, each));
            }
            return total;
        }));
    }

    /** Adds up a property over Torque's {@code 2:ppn=8:gpus=1+node7:ppn=4}. */
    private static long perNode(String nodes, String property, int otherwise) {
        long total = 0;
        for (String group : nodes.isEmpty() ? List.<String>of() : Fields.of(nodes, "+")) {
            List<String> parts = Fields.of(group, ":");
            long each = parts.stream()
                    .filter(part -> part.startsWith(property + "="))
                    .mapToLong(part -> Counts.count(part.substring(property.length() + 1)))
                    .findFirst()
                    .orElse(otherwise);
            total += Math.min(Limits.MACHINES, Math.max(1, Counts.count(parts.get(0))))
                    * Math.min(Limits.MACHINES, each);
        }
        return total;
    }

    private long count(String key) {
        return Counts.count(text(key));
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
