package dev.shunter.trace.formats;

import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.schemas.JobSubmission;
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
    private final List<JobSubmission> jobs = new ArrayList<>();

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

    /** Reads JSON Lines or the native CSV, in which a job may name another pool than this. Throws {@link TraceException}. */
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
                file.jobs.sort(Comparator.comparingLong(JobSubmission::getRelease));
            }
        });
        if (file.jobs.isEmpty()) {
            throw trace.fault("it holds no jobs");
        }
        for (JobSubmission job : file.jobs) {
            if (job.getRelease() != null && job.getRelease() > 0) {
                trace.note("ignored the releases, since a live pool releases a job as it takes it");
            }

            if (job.getTime().isEmpty()
                    && job.getAnyTime() == null
                    && job.getClasses().isEmpty()) {
                job.setClasses(List.copyOf(job.getActual().keySet()));
            }
        }
        return new JobFile(file.jobs.stream().map(JobSpecs::of).toList(), trace.allNotes());
    }

    private void readJson(TraceText text, @Nullable String pool, boolean only) throws IOException {
        JsonLines.read(text, trace, pool, (line, job, checked) -> {
            if (pool != null && only && !pool.equals(job.getPool())) {
                throw trace.fault(line, "the job is for pool '" + job.getPool() + "', but --pool says '" + pool + "'");
            }
            JobSpecs.requireWholeLaunch(job);
            add(line, job);
        });
    }

    private void add(long line, JobSubmission job) {
        Long earlier = job.getJob() == null ? null : lines.putIfAbsent(List.of(job.getPool(), job.getJob()), line);
        if (earlier != null) {
            throw trace.fault(line, "the id '" + Text.excerpt(job.getJob()) + "' was used before, on line " + earlier);
        }
        jobs.add(job);
    }
}
