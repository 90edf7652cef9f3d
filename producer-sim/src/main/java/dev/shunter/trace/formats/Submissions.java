package dev.shunter.trace.formats;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.client.ClassLists;
import dev.shunter.client.JobRecords;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Text;
import dev.shunter.trace.Format;
import dev.shunter.trace.JobFile;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads and checks jobs that are to be submitted to live pools. {@link JobFile} says what each method does. */
public final class Submissions {
    private Submissions() {}

    public static JobFile read(InputStream in, String name, @Nullable String pool, TraceOptions options) {
        TraceBuilder trace = new TraceBuilder(name, options);
        List<SubmitJob> jobs = new ArrayList<>();
        trace.readWith(in, text -> {
            Format format = Formats.of(text, options);
            if (format == Format.JSONL) {
                readJson(text, trace, pool, jobs);
            } else if (format != Format.CSV) {
                throw trace.fault(
                        "it is a trace in the " + format.name().toLowerCase(Locale.ROOT)
                                + " format, and jobs to submit are JSON Lines or CSV; if it is one of those, say so with --format");
            } else if (pool == null) {
                throw trace.fault("a CSV names no pool, so give --pool");
            } else {
                trace.forSubmission = true;
                CsvTrace.read(text, trace);
                Workload workload = trace.build().workload();
                IntStream.range(0, workload.size()).forEach(i -> jobs.add(JobRecords.toRecord(pool, workload.job(i))));
            }
        });
        if (jobs.isEmpty()) {
            throw trace.fault("it holds no jobs");
        }
        for (SubmitJob job : jobs) {
            if (job.getRelease() != null && job.getRelease() > 0) {
                trace.note("ignored the releases, since a live pool releases a job as it takes it");
            }
            job.setRelease(null);
            job.setActual(Map.of());
        }
        return new JobFile(jobs, trace.allNotes());
    }

    public static JobFile of(SubmitJob job) {
        job.setJob(requireNonNullElse(job.getJob(), JobIds.random()));
        JsonLines.check(job, new ClassLists());
        return new JobFile(List.of(job), List.of());
    }

    private static void readJson(TraceText text, TraceBuilder trace, @Nullable String pool, List<SubmitJob> jobs)
            throws IOException {
        Map<List<String>, Long> lines = new HashMap<>();
        JsonLines.read(text, trace, pool, (line, job) -> {
            if (pool != null && !pool.equals(job.getPool())) {
                throw trace.fault(line, "the job is for pool '" + job.getPool() + "', but --pool says '" + pool + "'");
            }
            job.setJob(requireNonNullElse(job.getJob(), JobIds.random()));
            Long earlier = lines.putIfAbsent(List.of(job.getPool(), job.getJob()), line);
            if (earlier != null) {
                throw trace.fault(
                        line, "the id '" + Text.excerpt(job.getJob()) + "' was used before, on line " + earlier);
            }
            jobs.add(job);
        });
    }
}
