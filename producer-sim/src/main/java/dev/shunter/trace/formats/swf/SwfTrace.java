package dev.shunter.trace.formats.swf;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Resources;
import dev.shunter.trace.TraceException;
import dev.shunter.trace.formats.common.AccountingLog;
import dev.shunter.trace.formats.common.Amount;
import dev.shunter.trace.formats.common.LogLines;
import dev.shunter.trace.formats.common.LoggedJob;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.Blanks;
import dev.shunter.trace.text.Cells;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringTokenizer;
import java.util.regex.Pattern;

/** The Standard Workload Format, version 2.2, of the Parallel Workloads Archive. */
public final class SwfTrace {
    private static final int FIELDS = 18;
    private static final Pattern ROW = Pattern.compile("\\d+(\\s+-?\\d*\\.?\\d+([eE][+-]?\\d+)?){10,30}(\\s.*)?");

    /** The fields that are read, with their numbers in the specification. */
    private enum Field {
        JOB_NUMBER(1),
        SUBMIT_TIME(2),
        RUN_TIME(4),
        ALLOCATED_PROCESSORS(5),
        USED_MEMORY(7),
        REQUESTED_PROCESSORS(8),
        REQUESTED_TIME(9),
        REQUESTED_MEMORY(10),
        STATUS(11),
        USER(12),
        EXECUTABLE(14);

        final int column;

        Field(int column) {
            this.column = column;
        }

        String inWords() {
            return name().toLowerCase(Locale.ROOT).replace('_', ' ');
        }
    }

    /** A preempted job, as far as its parts have been read. */
    private static final class Parts {
        final long line;
        final String[] first;
        long rows;
        long runTime;
        boolean ended;

        Parts(long line, String[] first) {
            this.line = line;
            this.first = first;
        }
    }

    private final TraceBuilder trace;
    private final AccountingLog log;
    private final Map<String, Parts> preempted = new LinkedHashMap<>();

    /** The jobs that have a row of their own and were left out, so that their parts must be too. */
    private final Set<String> leftOut = new HashSet<>();

    private boolean neverPreempts;
    private String[] cells = new String[FIELDS];
    private long line;

    private SwfTrace(TraceBuilder trace) {
        this.trace = trace;
        this.log = new AccountingLog(trace);
    }

    public static boolean recognises(List<String> head) {
        String first = head.stream()
                .map(Blanks::trim)
                .filter(line -> !isComment(line))
                .findFirst()
                .orElse("");
        return ROW.matcher(first).matches()
                || head.stream()
                        .limit(TraceText.TITLE_LINES)
                        .anyMatch(line -> line.matches(";\\s*(Version|MaxJobs|MaxProcs):.*"));
    }

    /** For a file that has other text above its rows. A -1 tells it from any wide table of numbers. */
    public static boolean isWholeRow(String line) {
        List<String> cells = List.of(line.split("\\s+", FIELDS + 1));
        return cells.size() >= FIELDS
                && cells.contains("-1")
                && ROW.matcher(line).matches();
    }

    public static void read(TraceText text, TraceBuilder trace) throws IOException {
        SwfTrace swf = new SwfTrace(trace);
        LogLines.read(
                text, trace, row -> row.startsWith(";") || ROW.matcher(row).matches(), (row, number) -> {
                    swf.line = number;
                    if (isComment(row)) {
                        swf.neverPreempts |= row.matches("(?i);\\s*Preemption:\\s*No");
                    } else {
                        swf.add(row);
                    }
                });
        swf.preempted.forEach((id, parts) -> swf.skipIfBad(() -> swf.addUp(id, parts)));
        swf.log.finish();
    }

    private void skipIfBad(Runnable row) {
        try {
            row.run();
        } catch (TraceException e) {
            trace.badRow(e);
        }
    }

    private static boolean isComment(String line) {
        return line.isEmpty() || line.charAt(0) == ';';
    }

    private void add(String row) {
        int comment = row.indexOf(';');
        StringTokenizer words = new StringTokenizer(comment < 0 ? row : row.substring(0, comment), " \t\u00a0");
        int count = 0;
        while (count < FIELDS && words.hasMoreTokens()) {
            cells[count++] = words.nextToken();
        }
        if (count < FIELDS) {
            throw trace.fault(line, "the row has " + count + " fields, and the Standard Workload Format has " + FIELDS);
        }
        if (words.hasMoreTokens()) {
            trace.note("ignored the fields after the " + FIELDS + "th");
        }
        long status = number(Field.STATUS, Limits.RELEASE) / 1_000_000;
        long runTime = number(Field.RUN_TIME, Limits.RUN_TIME);
        if (status < 2 || status > 4) {
            int before = trace.size();
            addJob(status, runTime);
            if (trace.size() == before) {
                leftOut.add(cells[0]);
            }
        } else if (neverPreempts) {
            trace.skip("marked as one part of a preempted job, in a log that says it has none");
        } else {
            Parts parts = preempted.computeIfAbsent(cells[0], unused -> new Parts(line, cells.clone()));
            parts.rows++;
            parts.runTime = Math.min(parts.runTime, runTime) < 0
                    ? Cells.UNKNOWN
                    : Math.min(Limits.RUN_TIME + 1, parts.runTime + runTime);
            parts.ended |= status != 2;
        }
    }

    /** A log may give a preempted job both whole and in parts, or in parts alone. */
    private void addUp(String id, Parts parts) {
        boolean whole = trace.indexOf(id) >= 0 || leftOut.contains(id);
        for (long row = 0; row < parts.rows && (whole || !parts.ended); row++) {
            trace.skip(
                    whole
                            ? "one part of a preempted job, which another row gives whole"
                            : "one part of a preempted job whose last part is missing");
        }
        if (!whole && parts.ended) {
            line = parts.line;
            cells = parts.first;
            trace.note("added up the parts of each preempted job");
            addJob(1, parts.runTime);
        }
    }

    private void addJob(long status, long runTime) {
        long release = number(Field.SUBMIT_TIME, Limits.RELEASE);
        if (status == 5 && runTime <= 0) {
            trace.skip("cancelled before it started");
        } else if (release == Cells.UNKNOWN) {
            trace.skip("unknown submit time");
        } else if (runTime == Cells.UNKNOWN) {
            trace.skip("unknown run time");
        } else {
            Amount width = amount(Field.ALLOCATED_PROCESSORS, Field.REQUESTED_PROCESSORS);
            // Kilobytes for each processor.
            Amount memory = trace.counts(Resources.MEMORY)
                    ? amount(Field.REQUESTED_MEMORY, Field.USED_MEMORY)
                            .times(1024)
                            .times(width.value())
                    : Amount.NONE;
            try {
                log.add(
                        line,
                        new LoggedJob(
                                cells[0],
                                release,
                                runTime,
                                number(Field.REQUESTED_TIME, Limits.RUN_TIME),
                                kind(),
                                label(Field.USER),
                                width,
                                memory,
                                Amount.NONE));
            } catch (Refusal e) {
                throw fault(Field.JOB_NUMBER, e);
            }
        }
    }

    /** Executables are numbered across users, but two users run one on unlike inputs. */
    private String kind() {
        String user = label(Field.USER);
        String executable = label(Field.EXECUTABLE);
        return executable.isEmpty() || user.isEmpty() ? executable : user + "/" + executable;
    }

    private Amount amount(Field best, Field otherwise) {
        Field field = number(best, Limits.RELEASE) > 0 ? best : otherwise;
        return new Amount(field.inWords(), Math.max(0, number(field, Limits.RELEASE)) / 1_000_000);
    }

    private String label(Field field) {
        return cells[field.column - 1].startsWith("-") ? "" : cells[field.column - 1];
    }

    /** In millionths. */
    private long number(Field field, long limit) {
        try {
            return Cells.secondsOrUnknown(cells[field.column - 1], limit);
        } catch (IllegalArgumentException e) {
            throw fault(field, e);
        }
    }

    private TraceException fault(Field field, RuntimeException cause) {
        return trace.fault(line, field.column, field.inWords(), cause.getMessage());
    }
}
