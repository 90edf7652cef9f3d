package dev.shunter.client.jobs;

import dev.shunter.client.From;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.LogChunk;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** What an array's jobs print in their latest attempts. The output of those that run together comes in turns. */
public final class ArrayOutput {
    private final ListedPool pool;
    private final JobWatch watch;
    private final String id;
    private final OutputSink sink;

    /** For the few that are past their first. */
    private final Map<String, Integer> attempts = new HashMap<>();

    private Instant since = Instant.MAX;
    private String current = "";
    private long patientUntil = System.nanoTime();

    public ArrayOutput(ListedPool pool, JobWatch watch, String id, OutputSink sink) {
        this.pool = pool;
        this.watch = watch;
        this.id = id;
        this.sink = sink;
    }

    /** Asks now and then whether to stop. */
    public void read(boolean follow, BooleanSupplier stop) {
        try (JobList list = new JobList(pool, From.BEGINNING, job -> id.equals(JobStates.arrayOf(job)))) {
            list.catchUp(() -> false);
            list.select(JobFilter.ANY).forEach(0, Integer.MAX_VALUE, this::note);
        }
        try (LogReader reader = new LogReader(
                pool, id, true, Collections.min(List.of(since, watch.latest(id).getSubmittedAt())))) {
            while (!stop.getAsBoolean()
                    && (!reader.hasCaughtUp()
                            || System.nanoTime() - patientUntil < 0
                            || (follow && !JobStates.isIdle(watch.progress(id))))) {
                reader.poll((chunk, at) -> accept(chunk));
                if (follow) {
                    watch.poll(Duration.ZERO, this::note);
                }
            }
        }
        if (current.isEmpty()) {
            sink.remark("no output of its jobs has been published, or it is no longer kept");
        }
    }

    private void note(JobStatus job) {
        since = Collections.min(List.of(since, job.getSubmittedAt()));
        if (job.getAttempt() > 1) {
            attempts.putIfAbsent(job.getJob(), job.getAttempt());
        }
        if (job.getEndedAt() != null
                && job.getEndedAt().plus(JobOutput.LAST_WORDS).isAfter(Instant.now())) {
            patientUntil = System.nanoTime() + JobOutput.LAST_WORDS.toNanos();
        }
    }

    private void accept(LogChunk chunk) {
        String run = chunk.getJob() + (chunk.getAttempt() == 1 ? "" : ", attempt " + chunk.getAttempt());
        if (chunk.getAtLimit()) {
            sink.remark(run + " has reached its worker's --publish-limit, so some of its output is left out");
        } else if (chunk.getAttempt() >= attempts.getOrDefault(chunk.getJob(), 1)
                && chunk.getData().hasRemaining()) {
            if (!run.equals(current)) {
                sink.begin(run);
            }
            current = run;
            sink.write(LogReader.bytesOf(chunk));
        }
    }
}
