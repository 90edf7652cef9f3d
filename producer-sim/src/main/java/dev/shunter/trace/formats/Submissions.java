package dev.shunter.trace.formats;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.client.ClassLists;
import dev.shunter.scheduler.Job;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.Text;
import dev.shunter.trace.Format;
import dev.shunter.trace.JobFile;
import dev.shunter.trace.TraceException;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.formats.csv.CsvJobs;
import dev.shunter.trace.formats.json.JsonLines;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads and checks jobs that are to be submitted to live pools.  */
public final class Submissions {
    private final TraceBuilder trace;
    private final List<JobRequest> jobs = new ArrayList<>();

    /** By pool and id. */
    private final Map<List<String>, Long> lines = new HashMap<>();

    private Submissions(TraceBuilder trace) {
        this.trace = trace;
    }

    /**
     * Reads JSON Lines or the native CSV, or throws {@link TraceException}.
     *
     * @param pool for jobs that name none
     */
    public static JobFile read(InputStream in, String name, @Nullable String pool, TraceOptions options) {
        return read(in, name, pool, true, options);
    }

    /** The same, but a job may name another pool than this. */
    public static JobFile readWithUsualPool(InputStream in, String name, @Nullable String pool, TraceOptions options) {
        return read(in, name, pool, false, options);
    }

    private static JobFile read(
            InputStream in, String name, @Nullable String pool, boolean only, TraceOptions options) {
        TraceBuilder trace = new TraceBuilder(name, options);
        Submissions file = new Submissions(trace);
        trace.readWith(in, text -> {
            Format format = Formats.of(text, options);
            if (format == Format.JSONL) {
                file.readJson(text, pool, only);
            } else if (format != Format.CSV) {
                throw trace.fault(
                        "it is a trace in the " + format.name().toLowerCase(Locale.ROOT)
                                + " format, and jobs to submit are JSON Lines or CSV; if it is one of those, say so with --format");
            } else if (pool == null) {
                throw trace.fault("a CSV names no pool, so give --pool");
            } else {
                CsvJobs.read(text, trace, pool, file::add);
                file.jobs.sort(Comparator.comparingLong(JobRequest::getRelease));
            }
        });
        if (file.jobs.isEmpty()) {
            throw trace.fault("it holds no jobs");
        }
        for (JobRequest job : file.jobs) {
            if (job.getRelease() != null && job.getRelease() > 0) {
                trace.note("ignored the releases, since a live pool releases a job as it takes it");
            }
            job.setRelease(null);
            if (job.getTime().isEmpty()
                    && job.getAnyTime() == null
                    && job.getClasses().isEmpty()) {
                job.setClasses(List.copyOf(job.getActual().keySet()));
            }
            job.setActual(Map.of());
        }
        return new JobFile(file.jobs, trace.allNotes());
    }

    public static JobFile of(JobRequest job) {
        job.setJob(requireNonNullElse(job.getJob(), JobIds.random()));
        JsonLines.check(job, new ClassLists());
        return new JobFile(List.of(job), List.of());
    }

    /** Throws {@link IllegalArgumentException} for what the router would reject as invalid or too large. */
    public static Job check(JobRequest job, ClassLists classLists) {
        return JsonLines.check(job, classLists);
    }

    private void readJson(TraceText text, @Nullable String pool, boolean only) throws IOException {
        JsonLines.read(text, trace, pool, (line, job, checked) -> {
            if (pool != null && only && !pool.equals(job.getPool())) {
                throw trace.fault(line, "the job is for pool '" + job.getPool() + "', but --pool says '" + pool + "'");
            }
            add(line, job);
        });
    }

    private void add(long line, JobRequest job) {
        job.setJob(requireNonNullElse(job.getJob(), JobIds.random()));
        Long earlier = lines.putIfAbsent(List.of(job.getPool(), job.getJob()), line);
        if (earlier != null) {
            throw trace.fault(line, "the id '" + Text.excerpt(job.getJob()) + "' was used before, on line " + earlier);
        }
        jobs.add(job);
    }
}
