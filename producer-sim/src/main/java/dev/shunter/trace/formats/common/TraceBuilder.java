package dev.shunter.trace.formats.common;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.schemas.Text;
import dev.shunter.trace.Machines;
import dev.shunter.trace.Trace;
import dev.shunter.trace.TraceException;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.text.Remarks;
import dev.shunter.trace.text.TraceText;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** What all the readers share: the jobs so far, the rows skipped, the notes, and how a fault is worded. */
public final class TraceBuilder implements Remarks {
    private static final Pattern TOTAL = Pattern.compile("(?i)((grand |sub)?totals?|sum):?");

    /** The class of the one machine that plays a trace with one time for each job, unless others are given. */
    private static final String DEFAULT_CLASS = "node";

    private static final int HOPELESS = 10_000;

    /** Reads one format. */
    @FunctionalInterface
    public interface Parser {
        void read(TraceText text) throws IOException;
    }

    final FieldCounts fields = new FieldCounts();

    private final TraceOptions options;

    private final String name;
    private final SkippedRows skipped = new SkippedRows();
    private final Set<String> notes = new LinkedHashSet<>();
    private Workload.@Nullable Builder jobs;
    private Machines machines = Machines.oneEach(List.of(DEFAULT_CLASS));
    private List<String> classes = List.of();
    private int[] lines = new int[1024];
    private int size;
    private boolean dated;

    private long badSoFar;
    private JobSizes sizes = new JobSizes(machines);

    public TraceBuilder(String name, TraceOptions options) {
        this.name = name;
        this.options = options;
        this.dated = options.fromFirstRelease();
    }

    public TraceOptions options() {
        return options;
    }

    public void readWith(InputStream in, Parser parser) {
        try {
            TraceText text = TraceText.open(in, options.encoding(), this);
            parser.read(text);
            text.finish();
        } catch (IOException | UncheckedIOException e) {
            Throwable cause = e instanceof UncheckedIOException ? requireNonNull(e.getCause()) : e;
            if (cause instanceof EOFException) {
                throw fault("the compressed file is cut short");
            }
            throw fault(
                    cause instanceof ZipException
                            ? "the compressed file is damaged"
                            : "it cannot be read: " + cause.getMessage());
        }
    }

    /** Settles the machines, given the classes that the trace names, if any. Call it before the first job. */
    public Machines useMachines(Collection<String> named) {
        try {
            if (options.machines() != null) {
                machines = options.machines();
            } else if (!named.isEmpty()) {
                machines = Machines.oneEach(named);
            }
        } catch (IllegalArgumentException e) {
            throw fault(String.valueOf(e.getMessage()));
        }

        if (options.machines() == null && named.isEmpty()) {
            note("playing it on one machine; give more with --machines, like --machines " + DEFAULT_CLASS + "=8");
        }
        classes = machines.classes();
        sizes = new JobSizes(machines);
        jobs = new Workload.Builder(machines.groups());
        return machines;
    }

    /** Whether the machines have any of this resource. If not, what jobs ask of it changes nothing. */
    public boolean counts(String resource) {
        return sizes.counts(resource);
    }

    /** The releases are dates, so time counts from the earliest. */
    public void countFromFirstRelease() {
        dated = true;
    }

    /** Throws {@link Refusal} for a repeated id, or a job that no machine can run. */
    public void add(long line, TraceJob job) {
        String id = job.id();
        long[] actual = job.actual();
        Traits traits = job.traits();
        Workload.Builder builder = requireNonNull(jobs);
        long[] told = requireNonNullElse(job.expected(), actual);
        boolean runnable = false;
        for (int group = 0; group < told.length; group++) {
            if (told[group] != RunTimes.CANNOT_RUN) {
                runnable = true;
                told[group] =
                        options.exactEstimates() && actual[group] != RunTimes.CANNOT_RUN ? actual[group] : told[group];
            }
        }
        if (!runnable && options.skipWide()) {
            skip("has no time for the class of any worker");
            return;
        } else if (!runnable) {
            throw new Refusal(
                    Refusal.Reason.NO_MACHINE,
                    "no machine can run job '" + Text.excerpt(id) + "': it has no time for "
                            + String.join(" or ", classes));
        }
        JobNeeds needs = sizes.fit(line, traits.needs(), told);
        if (needs == null && !options.skipWide() && isLikeATotal(id)) {
            throw fault(
                    line,
                    "'" + id + "' is too large for any worker, and is likely the total of the other rows; delete it");
        } else if (needs == null) {
            return;
        }
        boolean hidden = options.estimates() == TraceOptions.Estimates.NONE
                || (job.expected() == null && !options.exactEstimates());
        try {
            RunTimes times = new RunTimes(classes, told, actual);
            builder.add(new Job(
                    id,
                    job.release(),
                    job.weight(),
                    hidden ? times.hidden() : times,
                    options.exactEstimates() ? 0 : job.scv(),
                    JobLaunch.PLAIN,
                    needs.equals(traits.needs()) ? traits : traits.withNeeds(needs),
                    Ties.NONE));
        } catch (IllegalArgumentException e) {
            throw fault(line, String.valueOf(e.getMessage()));
        } catch (Refusal e) {
            throw e.reason() == Refusal.Reason.DUPLICATE
                    ? new Refusal(
                            e.reason(),
                            "the id '" + Text.excerpt(id) + "' was used before, on line " + lines[builder.indexOf(id)])
                    : fault(line, String.valueOf(e.getMessage()));
        }
        if (size == lines.length) {
            lines = Arrays.copyOf(lines, size + size / 2);
        }
        lines[size++] = (int) line;
    }

    /** Whether a spreadsheet would have such a word before its sums. */
    public static boolean isLikeATotal(String id) {
        return id.length() >= 3 && id.length() <= 12 && TOTAL.matcher(id).matches();
    }

    /** For a job that the trace gives no id. */
    public String nextId() {
        return Long.toString(size + sizes.tooLarge() + 1);
    }

    public List<String> allNotes() {
        List<String> all = new ArrayList<>(notes);
        all.addAll(fields.notes());
        all.addAll(skipped.notes());
        return all;
    }

    public void skip(String cause) {
        skipped.add(cause, 1);
    }

    /** Skips a row for a cause that the user may want to look into, so the note names its line. */
    public void skipAt(long line, String cause) {
        skipped.addAt(cause, "line " + line);
    }

    /** Skips a row of a log for one of this builder's faults, unless that is no fault of the row's. */
    public void badRow(TraceException fault) {
        String message = String.valueOf(fault.getMessage());
        if (!message.startsWith(name + ", ") || size == Limits.JOBS) {
            throw fault;
        }
        skipped.addBad(message.substring(name.length() + 2));
        // A file that is plainly misread is refused at once.
        if (size + sizes.tooLarge() == 0 && ++badSoFar == HOPELESS) {
            checkBadRows();
        }
    }

    /** How many jobs were added before the one with this id, or -1. */
    public int indexOf(String id) {
        return requireNonNull(jobs).indexOf(id);
    }

    public int size() {
        return size;
    }

    @Override
    public void note(String note) {
        notes.add(note);
    }

    @Override
    public TraceException fault(String cause) {
        return new TraceException(name + ": " + cause);
    }

    @Override
    public TraceException fault(long line, String cause) {
        return new TraceException(name + ", line " + line + ": " + cause);
    }

    /** The column is counted from 1. */
    public TraceException fault(long line, int column, String heading, @Nullable String cause) {
        return new TraceException(
                name + ", line " + line + ", column " + column + " (" + Text.excerpt(heading) + "): " + cause);
    }

    private void checkBadRows() {
        String complaint = options.skipBadRows() ? null : skipped.complaint(size + sizes.tooLarge());
        if (complaint != null) {
            throw fault(complaint);
        }
    }

    public Trace build() {
        checkBadRows();
        String tooLarge = size + sizes.tooLarge() == 0 ? null : sizes.finish(size, options.skipWide(), this);
        if (tooLarge != null) {
            skipped.add(tooLarge, sizes.tooLarge());
        }
        if (jobs == null || size == 0) {
            throw fault("it holds no jobs"
                    + skipped.notes().stream().map(note -> "; " + note).collect(Collectors.joining()));
        }
        Workload workload = dated ? jobs.buildFromFirstRelease() : jobs.build();
        // Ten years of seconds.
        if (!dated && workload.release(0) > 315_000_000_000_000L) {
            note(
                    "the releases look like Unix times and were kept, so the pool is decades old and paper and tight delay no job; --from-first-release counts from the first");
        }
        return new Trace(workload, skipped.counts(), allNotes(), fields.counts());
    }
}
