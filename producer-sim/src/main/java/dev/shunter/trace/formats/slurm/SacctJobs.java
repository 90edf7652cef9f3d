package dev.shunter.trace.formats.slurm;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Resources;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import dev.shunter.trace.TraceException;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.common.AccountingLog;
import dev.shunter.trace.formats.common.Counts;
import dev.shunter.trace.formats.common.ForeignFormats;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.Cells;
import dev.shunter.trace.text.Dates;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes jobs of sacct's rows, whichever layout they came in. */
final class SacctJobs {
    private static final Set<String> NO_VALUE =
            Set.of("", "unknown", "none", "invalid", "unlimited", "partition_limit");

    /** Slurm's [DD-[HH:]]MM:SS, where the hours are left out. */
    private static final Pattern MINUTES = Pattern.compile("(\\d+-)?(\\d\\d?):(\\d\\d(\\.\\d+)?)");

    private static final Pattern MEMORY = Pattern.compile("(?:^|,)mem=([^,]*)");
    private static final String[] GPU_FIELDS = {"alloctres", "reqtres", "allocgres", "reqgres"};

    private final TraceBuilder trace;
    private final AccountingLog log;
    private final Dates dates;

    // The row in hand.
    private SacctHeader header = new SacctHeader("", List.of());
    private @Nullable String[] cells = {};
    private long line;

    SacctJobs(TraceBuilder trace) {
        this.trace = trace;
        this.log = new AccountingLog(trace);
        this.dates = new Dates(trace.options());
        trace.countFromFirstRelease();
    }

    /** Learns how the file writes dates. */
    void observe(String cell) {
        dates.observe(cell);
    }

    void check(long number, SacctHeader fields) {
        if (!fields.givesJobs()) {
            throw trace.fault(
                    number,
                    "it needs the fields Submit, and Elapsed or Start and End; run " + ForeignFormats.SACCT_COMMAND);
        }
        if (trace.options().width() != TraceOptions.Width.CPUS && fields.column(widthFields()) < 0) {
            throw trace.fault(
                    number,
                    "for that --width it needs the field "
                            + (trace.options().width() == TraceOptions.Width.GPUS ? "AllocTRES" : "NNodes"));
        }
    }

    /** A cell is null if the row can be read in several ways that disagree on it. */
    void add(long number, SacctHeader fields, @Nullable String[] values) {
        line = number;
        header = fields;
        cells = values;
        try {
            if (isStep()) {
                trace.skip("job step");
            } else if (isUnclear()) {
                trace.skipAt(line, "its free text lets it be read as more than one job");
            } else {
                addJob();
            }
        } catch (TraceException e) {
            trace.badRow(e);
        }
    }

    void bad(long number, String cause) {
        trace.badRow(trace.fault(number, cause));
    }

    void finish() {
        log.finish();
    }

    private boolean isStep() {
        String id = text("jobid", "jobidraw");
        if (!id.endsWith("+") || id.contains(".")) {
            return id.contains(".");
        }
        // The id was cut before any step's dot. Only jobs have these fields.
        if (header.column("user", "partition", "timelimit") < 0) {
            throw trace.fault(
                    line, "its JobID is cut short, so it may be a job step; run " + ForeignFormats.SACCT_COMMAND);
        }
        return text("user", "partition", "timelimit").isEmpty();
    }

    /** Its name and its owner are only labels, which it can do without. */
    private boolean isUnclear() {
        boolean widthCounts = log.isPacked() || trace.options().width() == TraceOptions.Width.GPUS;
        return isUnclear("jobid", "jobidraw")
                || isUnclear("submit")
                || isUnclear("start")
                || isUnclear("end")
                || isUnclear("elapsed", "elapsedraw")
                || isUnclear("timelimit", "timelimitraw")
                || isUnclear("state")
                || (widthCounts && isUnclear(widthFields()))
                || (countsResources() && (isUnclear(GPU_FIELDS) || isUnclear("reqmem")));
    }

    private boolean countsResources() {
        return trace.counts(Resources.MEMORY) || trace.counts(Resources.GPUS);
    }

    private boolean isUnclear(String... names) {
        return header.column(names) >= 0 && cells[header.column(names)] == null;
    }

    private void addJob() {
        String skipped = whyNoRun();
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
        long limit = header.column("timelimit") >= 0
                ? read(SacctJobs::duration, "timelimit")
                : read(cell -> duration(cell + "m"), "timelimitraw");
        long width = trace.options().width() == TraceOptions.Width.GPUS
                ? Counts.gpus(text(widthFields()))
                : Counts.count(text(widthFields()));
        if (log.skipIfNoGpu(width)) {
            return;
        }
        if (countsResources() && text(GPU_FIELDS).endsWith("+")) {
            throw trace.fault(line, "its resources are cut short; run " + ForeignFormats.SACCT_COMMAND);
        }
        long gpus = Stream.of(GPU_FIELDS)
                .mapToLong(field -> Counts.gpus(text(field)))
                .filter(count -> count > 0)
                .findFirst()
                .orElse(0);
        String id = text("jobid", "jobidraw");
        // Rows whose ids were cut alike are no repeats of one another.
        log.addRun(
                line,
                id,
                id.endsWith("+") ? Long.toString(line) : text("start"),
                release,
                runTime,
                limit,
                AccountingLog.traits(text("jobname"), text("user", "uid"), AccountingLog.needs(width, memory(), gpus)));
    }

    /** Of the whole job, or 0. A cell that cannot be read is a fault only where memory counts. */
    private long memory() {
        try {
            for (String field : List.of("alloctres", "reqtres")) {
                Matcher memory = MEMORY.matcher(text(field));
                if (memory.find()) {
                    return read(cell -> Counts.size(memory.group(1), 1 << 20), field);
                }
            }
            return Math.max(0, read(this::requestedMemory, "reqmem"));
        } catch (TraceException e) {
            if (trace.counts(Resources.MEMORY)) {
                throw e;
            }
            return 0;
        }
    }

    /** Before Slurm 21.08 it is for each CPU or each node, and ends in c or n. A question mark means that none was asked for. */
    private long requestedMemory(String cell) {
        if (cell.endsWith("?")) {
            return 0;
        } else if (!cell.matches(".*[cn]")) {
            return Counts.size(cell, 1 << 20);
        }
        long times = Counts.count(
                cell.endsWith("c") ? text("ncpus", "alloccpus", "reqcpus") : text("nnodes", "allocnodes", "reqnodes"));
        return Counts.size(cell.substring(0, cell.length() - 1), 1 << 20)
                * Math.max(1, Math.min(Limits.MACHINES, times));
    }

    private String[] widthFields() {
        return switch (trace.options().width()) {
            case CPUS -> new String[] {"ncpus", "alloccpus", "reqcpus", "nnodes"};
            case NODES -> new String[] {"nnodes", "allocnodes", "reqnodes"};
            case GPUS -> GPU_FIELDS;
        };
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
        return state.equals("RUNNING") || state.equals("SUSPENDED") || isBlank("end") ? "still running" : null;
    }

    private long runTime() {
        if (header.column("elapsed", "elapsedraw") >= 0) {
            return read(SacctJobs::duration, "elapsed", "elapsedraw");
        }
        return read(this::instant, "end") - read(this::instant, "start");
    }

    private long instant(String cell) {
        // With SLURM_TIME_FORMAT=%s it is Unix time.
        return cell.chars().allMatch(c -> c >= '0' && c <= '9')
                ? Cells.secondsOrUnknown(cell, Limits.RELEASE)
                : dates.read(cell)
                        .orElseThrow(() -> new IllegalArgumentException(
                                "'" + Text.excerpt(cell) + "' is not a date; if SLURM_TIME_FORMAT was set, unset it"));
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
            throw trace.fault(
                    line, header.column(names) + 1, header.headings().get(header.column(names)), e.getMessage());
        }
    }

    private boolean isBlank(String name) {
        return header.column(name) >= 0 && NO_VALUE.contains(text(name).toLowerCase(Locale.ROOT));
    }

    private String text(String... names) {
        int column = header.column(names);
        return column < 0 ? "" : requireNonNullElse(cells[column], "");
    }
}
