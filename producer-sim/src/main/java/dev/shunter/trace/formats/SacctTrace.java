package dev.shunter.trace.formats;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Traits;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.text.Blanks;
import dev.shunter.trace.text.Cells;
import dev.shunter.trace.text.Dates;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The output of Slurm's {@code sacct --parsable2} or {@code --parsable}, with its header. */
final class SacctTrace {
    private static final String COMMAND =
            "sacct --parsable2 --format=JobID,User,JobName,Submit,Start,End,Elapsed,Timelimit,NCPUS,State";
    private static final Set<String> NO_VALUE =
            Set.of("", "unknown", "none", "invalid", "unlimited", "partition_limit");
    /** Slurm's [DD-[HH:]]MM:SS, where the hours are left out. */
    private static final Pattern MINUTES = Pattern.compile("(\\d+-)?(\\d\\d?):(\\d\\d(\\.\\d+)?)");

    private final TraceBuilder trace;
    private final CsvHeader header;
    private final AccountingLog log;
    private final Dates dates;
    private final Map<String, Integer> repeats = new HashMap<>();
    private List<String> cells = List.of();
    private long line;

    private SacctTrace(CsvHeader header, TraceBuilder trace) {
        this.trace = trace;
        this.header = header;
        this.line = header.line();
        if (column("submit") < 0
                || (column("elapsed", "elapsedraw") < 0 && (column("start") < 0 || column("end") < 0))) {
            throw trace.fault(line, "it needs the fields Submit, and Elapsed or Start and End; run " + COMMAND);
        }
        if (trace.options().width() != TraceOptions.Width.CPUS && column(widthFields()) < 0) {
            throw trace.fault(
                    line,
                    "for that --width it needs the field "
                            + (trace.options().width() == TraceOptions.Width.GPUS ? "AllocTRES" : "NNodes"));
        }
        this.log = new AccountingLog(trace);
        this.dates = new Dates(trace.options());
        trace.countFromFirstRelease();
    }

    static @Nullable CsvHeader header(List<String> head) {
        for (int i = 0; i < Math.min(head.size(), CsvHeader.TITLE_LINES); i++) {
            for (char separator : CsvHeader.SEPARATORS) {
                List<String> headings = head.get(i).toLowerCase(Locale.ROOT).contains("jobid")
                        ? split(head.get(i), separator)
                        : List.of();
                List<String> names = headings.stream()
                        .map(heading -> heading.toLowerCase(Locale.ROOT))
                        .toList();
                if (!Collections.disjoint(names, List.of("jobid", "jobidraw"))
                        && !names.contains("release")
                        && !Collections.disjoint(names, List.of("submit", "elapsed", "elapsedraw", "state"))) {
                    return new CsvHeader(i + 1, separator, headings, names);
                }
            }
        }
        return null;
    }

    static void read(TraceText text, TraceBuilder trace) throws IOException {
        CsvHeader header = header(text.head());
        if (header == null) {
            throw trace.fault("it has no header with JobID; run " + COMMAND);
        }
        SacctTrace sacct = new SacctTrace(header, trace);
        text.head().stream()
                .skip(header.line())
                .map(row -> split(row, header.separator()))
                .forEach(row -> row.forEach(sacct.dates::observe));
        text.skipHeader(header.line());
        for (String row = text.reader().readLine();
                row != null;
                row = text.reader().readLine()) {
            sacct.line++;
            sacct.add(row);
        }
        sacct.log.finish();
    }

    /** sacct itself quotes nothing, but a spreadsheet that has saved its output does. */
    private static List<String> split(String line, char separator) {
        return separator == '|' && !line.startsWith("\"")
                ? Stream.of(line.split("\\|", -1)).map(Blanks::trim).toList()
                : CsvHeader.split(line, separator);
    }

    private void add(String row) {
        cells = split(row, header.separator());
        if (cells.isEmpty() ? row.isBlank() : cells.stream().allMatch(String::isEmpty)) {
            return;
        }
        fitToHeader();
        String id = text("jobid", "jobidraw");
        String skipped =
                cells.equals(header.headings()) ? "repeated header" : id.contains(".") ? "job step" : whyNoRun();
        if (skipped != null) {
            trace.skip(skipped);
            return;
        }
        long release = read(this::instant, "submit");
        long runTime = runTime();
        if (release == Cells.UNKNOWN || runTime < 0) {
            trace.skip(runTime < 0 ? "unknown run time" : "unknown submit time");
            return;
        }
        long limit = column("timelimit") >= 0
                ? read(SacctTrace::duration, "timelimit")
                : read(cell -> duration(cell + "m"), "timelimitraw");
        long width = width();
        if (width == 0 && trace.options().width() == TraceOptions.Width.GPUS) {
            trace.skip("used no GPU");
            return;
        }
        Traits traits = AccountingLog.traits(text("jobname"), text("user", "uid"), width);
        try {
            log.add(line, id, release, runTime, limit, traits);
        } catch (Refusal e) {
            trace.note("an id that stands again, as a requeued job's does, has #2, #3 and so on added");
            log.add(line, id + "#" + (1 + repeats.merge(id, 1, Integer::sum)), release, runTime, limit, traits);
        }
    }

    private String[] widthFields() {
        return switch (trace.options().width()) {
            case CPUS -> new String[] {"ncpus", "alloccpus", "reqcpus", "nnodes"};
            case NODES -> new String[] {"nnodes", "allocnodes", "reqnodes"};
            case GPUS -> new String[] {"alloctres", "reqtres", "allocgres", "reqgres"};
        };
    }

    private long width() {
        return trace.options().width() == TraceOptions.Width.GPUS
                ? SlurmCounts.gpus(text(widthFields()))
                : SlurmCounts.count(text(widthFields()));
    }

    /** A job's name may hold the separator. */
    private void fitToHeader() {
        int extra = cells.size() - header.names().size();
        int name = column("jobname");
        if (extra > 0 && name >= 0) {
            cells = new ArrayList<>(cells);
            cells.subList(name, name + extra).clear();
        } else if (extra != 0) {
            throw trace.fault(
                    line,
                    "the row has " + cells.size() + " fields, and the header has "
                            + header.names().size());
        }
    }

    private @Nullable String whyNoRun() {
        String state = text("state").toUpperCase(Locale.ROOT);
        if (state.startsWith("PENDING")
                || isBlank("start")
                || text("jobid").contains("[")
                || text("nodelist").equalsIgnoreCase("None assigned")
                || (state.startsWith("CANCELLED") && runTime() == 0)) {
            return "never started";
        }
        return state.matches("RUNNING|SUSPENDED") || isBlank("end") ? "still running" : null;
    }

    private long runTime() {
        if (column("elapsed", "elapsedraw") >= 0) {
            return read(SacctTrace::duration, "elapsed", "elapsedraw");
        }
        return read(this::instant, "end") - read(this::instant, "start");
    }

    private long instant(String cell) {
        // With SLURM_TIME_FORMAT=%s it is Unix time.
        return cell.matches("\\d+")
                ? Cells.secondsOrUnknown(cell, Limits.RELEASE)
                : dates.read(cell)
                        .orElseThrow(() -> new IllegalArgumentException(
                                "'" + Text.excerpt(cell) + "' is not a date; unset SLURM_TIME_FORMAT"));
    }

    private static long duration(String cell) {
        Matcher minutes = MINUTES.matcher(cell);
        String full = minutes.matches()
                ? requireNonNullElse(minutes.group(1), "") + "0:"
                        + (minutes.group(2).length() == 1 ? "0" : "") + minutes.group(2) + ":" + minutes.group(3)
                : cell;
        return Cells.inRange(cell, Quantities.duration(full), Limits.RUN_TIME);
    }

    /** {@link Cells#UNKNOWN} if the field is absent or has no value. */
    private long read(ToLongFunction<String> parser, String... names) {
        String cell = text(names);
        try {
            return NO_VALUE.contains(cell.toLowerCase(Locale.ROOT)) ? Cells.UNKNOWN : parser.applyAsLong(cell);
        } catch (IllegalArgumentException e) {
            throw trace.fault(line, column(names) + 1, header.headings().get(column(names)), e.getMessage());
        }
    }

    private boolean isBlank(String name) {
        return column(name) >= 0 && NO_VALUE.contains(text(name).toLowerCase(Locale.ROOT));
    }

    private String text(String... names) {
        int column = column(names);
        return column < 0 ? "" : cells.get(column);
    }

    /** The first of these fields that the header has, or -1. */
    private int column(String... names) {
        return Stream.of(names)
                .mapToInt(header.names()::indexOf)
                .filter(index -> index >= 0)
                .findFirst()
                .orElse(-1);
    }
}
