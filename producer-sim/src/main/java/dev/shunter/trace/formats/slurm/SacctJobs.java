package dev.shunter.trace.formats.slurm;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Resources;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import dev.shunter.trace.TraceException;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.common.AccountingLog;
import dev.shunter.trace.formats.common.ForeignFormats;
import dev.shunter.trace.formats.common.LoggedJob;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.Cells;
import dev.shunter.trace.text.Dates;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes jobs of sacct's rows, whichever layout they came in. */
final class SacctJobs {
    /** Slurm's [DD-[HH:]]MM:SS, where the hours are left out. */
    private static final Pattern MINUTES = Pattern.compile("(\\d+-)?(\\d\\d?):(\\d\\d(\\.\\d+)?)");

    // By the starts of their names, since the default layout cuts those short, or by their codes.
    private static final Pattern UNDER_WAY =
            Pattern.compile("(RUNNING|SUSPENDED|COMPLETI|CONFIGUR|STOPPED|SIGNALING|STAGE_OUT).*|R|S|CG|CF|ST");
    private static final Pattern ENDED = Pattern.compile(
            "(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_M|PREEMPTED|REQUEUE|RESIZING|TIMEOUT).*|CD|CA|F|NF|TO|OOM|PR");

    private final TraceBuilder trace;
    private final AccountingLog log;
    private final Dates dates;

    /** Whether it has job steps, and no field that tells all of them from jobs. */
    private boolean hasSteps;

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
        TraceOptions.Width width = trace.options().width();
        boolean givesWidth = fields.column(SacctAmounts.fieldsFor(width)) >= 0;
        if (!fields.givesJobs()) {
            throw trace.fault(
                    number,
                    "it needs the fields Submit, and Elapsed or Start and End; run " + ForeignFormats.SACCT_COMMAND);
        } else if (!givesWidth && width != TraceOptions.Width.CPUS) {
            throw trace.fault(
                    number,
                    "for that --width it needs the field "
                            + (width == TraceOptions.Width.GPUS ? "AllocTRES" : "NNodes"));
        } else if (!givesWidth
                && log.widthCounts()
                && fields.column(SacctAmounts.fieldsFor(TraceOptions.Width.NODES)) >= 0) {
            throw trace.fault(
                    number, "it counts nodes and not CPUs; give --width nodes, or export it again with NCPUS");
        }
    }

    /** A cell is null if the row can be read in several ways that disagree on it. */
    void add(long number, SacctHeader fields, @Nullable String[] values) {
        SacctRow row = new SacctRow(trace, number, fields, values);
        try {
            if (isStep(row)) {
                trace.skip("job step");
            } else if (isUnclear(row)) {
                trace.skipAt(number, "its free text lets it be read as more than one job");
            } else {
                addJob(row);
            }
        } catch (TraceException e) {
            trace.badRow(
                    Cells.areUnits(Stream.of(values).map(String::valueOf).toList())
                            ? trace.fault(number, Cells.UNITS)
                            : e);
        }
    }

    void bad(long number, String cause) {
        trace.badRow(trace.fault(number, cause));
    }

    void finish() {
        if (hasSteps) {
            throw trace.fault(
                    "it has job steps, and no JobID to tell them from jobs; run " + ForeignFormats.SACCT_COMMAND);
        }
        log.finish();
    }

    private boolean isStep(SacctRow row) {
        String id = row.text("jobid", "jobidraw");
        if (row.header().hasIds() && (!id.endsWith("+") || id.contains("."))) {
            return id.contains(".");
        }
        // There is no id, or it was cut before any step's dot. Only jobs have these fields.
        if (row.header().column("user", "partition", "timelimit") >= 0) {
            return row.text("user", "partition", "timelimit").isEmpty();
        } else if (row.header().hasIds()) {
            throw trace.fault(
                    row.line(), "its JobID is cut short, so it may be a job step; run " + ForeignFormats.SACCT_COMMAND);
        }
        hasSteps |= row.text("jobname").matches("batch|extern");
        trace.note("it has no JobID, so every row is taken for a job, as from sacct -X");
        return false;
    }

    /** Its name and its owner are only labels, which it can do without. */
    private boolean isUnclear(SacctRow row) {
        return row.isUnclear("jobid", "jobidraw")
                || row.isUnclear("submit")
                || row.isUnclear("start")
                || row.isUnclear("end")
                || row.isUnclear("elapsed", "elapsedraw")
                || row.isUnclear("timelimit", "timelimitraw")
                || row.isUnclear("state")
                || (log.widthCounts()
                        && row.isUnclear(SacctAmounts.fieldsFor(trace.options().width())))
                || ((trace.counts(Resources.MEMORY) || trace.counts(Resources.GPUS))
                        && (row.isUnclear(SacctAmounts.fieldsFor(TraceOptions.Width.GPUS)) || row.isUnclear("reqmem")));
    }

    private void addJob(SacctRow row) {
        String skipped = whyNoRun(row);
        if (skipped != null) {
            trace.skip(skipped);
            return;
        }
        long release = row.read(this::instant, "submit");
        long runTime = runTime(row);
        if (release == Cells.UNKNOWN || runTime < 0) {
            trace.skip(runTime < 0 ? "unknown run time" : "unknown submit time");
            return;
        }
        long limit = row.header().column("timelimit") >= 0
                ? row.read(SacctJobs::duration, "timelimit")
                : row.read(cell -> duration(cell + "m"), "timelimitraw");
        SacctAmounts held = new SacctAmounts(row);
        String id = row.header().hasIds() ? row.text("jobid", "jobidraw") : trace.nextId();
        // Rows whose ids were cut alike are no repeats of one another.
        log.addRun(
                row.line(),
                id.endsWith("+") ? Long.toString(row.line()) : row.text("start"),
                new LoggedJob(
                        id,
                        release,
                        runTime,
                        limit,
                        row.text("jobname"),
                        row.text("user", "uid"),
                        log.read(
                                row.line(),
                                log.widthCounts(),
                                () -> held.width(trace.options().width())),
                        log.read(row.line(), trace.counts(Resources.MEMORY), held::memory),
                        log.read(row.line(), trace.counts(Resources.GPUS), () -> held.width(TraceOptions.Width.GPUS))));
    }

    /** A state that it knows says whether the job has ended, whatever its times are. */
    private @Nullable String whyNoRun(SacctRow row) {
        String state = row.text("state").toUpperCase(Locale.ROOT);
        boolean ended = ENDED.matcher(state).matches();
        if (state.startsWith("PENDING")
                || state.equals("PD")
                || row.text("jobid").contains("[")
                || row.text("nodelist").equalsIgnoreCase("None assigned")
                || (row.isBlank("start") && !(ended && runTime(row) > 0))
                || ((state.startsWith("CANCELLED") || gotNothing(row)) && runTime(row) == 0)) {
            return "never started";
        }
        return UNDER_WAY.matcher(state).matches() || (!ended && row.isBlank("end")) ? "still running" : null;
    }

    /** Slurm gives a job that fails before it has a node a start, all the same. */
    private static boolean gotNothing(SacctRow row) {
        return Stream.of("allocnodes", "alloccpus")
                        .anyMatch(field -> row.text(field).equals("0"))
                || row.isBlank("alloctres");
    }

    /** Below 0 if it is not known. */
    private long runTime(SacctRow row) {
        if (row.header().column("elapsed", "elapsedraw") >= 0) {
            return row.read(SacctJobs::duration, "elapsed", "elapsedraw");
        }
        return row.isBlank("start") ? Cells.UNKNOWN : row.read(this::instant, "end") - row.read(this::instant, "start");
    }

    private long instant(String cell) {
        // With SLURM_TIME_FORMAT=%s it is Unix time.
        return cell.chars().allMatch(c -> c >= '0' && c <= '9')
                ? Cells.secondsOrUnknown(cell, Limits.RELEASE)
                : dates.read(cell)
                        .orElseThrow(() -> new IllegalArgumentException(
                                "'" + Text.excerpt(cell) + "' is not a date; if SLURM_TIME_FORMAT was set, unset it"));
    }

    static long duration(String cell) {
        Matcher minutes = MINUTES.matcher(cell);
        String full = cell;
        if (minutes.matches()) {
            full = requireNonNullElse(minutes.group(1), "") + "0:"
                    + (minutes.group(2).length() == 1 ? "0" : "") + minutes.group(2) + ":" + minutes.group(3);
        }
        return Cells.inRange(cell, Quantities.duration(full), Limits.RUN_TIME);
    }
}
