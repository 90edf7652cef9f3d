package dev.shunter.client.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.client.ClusterException;
import dev.shunter.client.From;
import dev.shunter.client.TopicReader;
import dev.shunter.client.jobs.JobWatch;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.LogChunk;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What one job prints, from the start of its latest attempt: as far as it has come, or on to the job's end. */
public final class JobOutput {

    private final ListedPool pool;
    private final JobWatch watch;
    private final String id;
    private final OutputSink sink;
    private final LastChunks lastChunks = new LastChunks();
    private int attempt;
    private long position;
    private boolean heard;
    private boolean whole;

    public JobOutput(ListedPool pool, JobWatch watch, String id, OutputSink sink) {
        this.pool = pool;
        this.watch = watch;
        this.id = id;
        this.sink = sink;
        this.attempt = watch.latest(id).getAttempt();
    }

    /** Asks now and then whether to stop. */
    public void read(boolean follow, BooleanSupplier stop) {
        JobStatus job = watch.latest(id);
        if (job.getStartedAt() == null && !(follow && job.getEndedAt() == null)) {
            sink.remark(
                    job.getEndedAt() == null ? "attempt " + attempt + " has not started" : "it ended while it waited");
            return;
        }
        String tail = job.getEndedAt() == null ? null : tail(job);
        lastChunks.expectIfJustEnded(job);
        try (LogReader reader =
                new LogReader(pool, id, false, requireNonNullElse(job.getStartedAt(), job.getSubmittedAt()))) {
            while (!stop.getAsBoolean() && !isDone(job, tail, reader, follow)) {
                reader.poll(this::accept);
                if (follow && job.getEndedAt() == null) {
                    watch.poll(Duration.ZERO, change -> {});
                    job = watch.latest(id);
                    tail = job.getEndedAt() == null ? null : tail(job);
                    lastChunks.expect();
                }
            }
        } catch (ClusterException e) {
            if (tail == null || e.isAbsence()) {
                throw e;
            }
            sink.remark(String.valueOf(e.getMessage()));
        }
        if (!stop.getAsBoolean()) {
            conclude(job, tail);
        }
    }

    private boolean isDone(JobStatus job, @Nullable String tail, LogReader reader, boolean follow) {
        if (job.getEndedAt() == null) {
            return !follow && reader.hasCaughtUp();
        }
        if (whole && attempt >= job.getAttempt()) {
            return true;
        }
        return reader.hasCaughtUp() && ("".equals(tail) || !lastChunks.mayCome());
    }

    private void accept(LogChunk chunk, Instant at) {
        // An earlier job may have had the same id.
        if (chunk.getAttempt() < attempt
                || at.isBefore(watch.latest(id).getSubmittedAt().minusSeconds(1))) {
            return;
        }
        if (chunk.getAttempt() > attempt) {
            attempt = chunk.getAttempt();
            position = 0;
            sink.remark("attempt " + attempt + " follows");
        }
        if (chunk.getPosition() > position) {
            sink.remark((chunk.getPosition() - position)
                    + " bytes are left out here; they are in the worker's log directory");
        }
        if (chunk.getAtLimit()) {
            sink.remark("it has reached its worker's --publish-limit, so only the end follows, once the run is over");
        }
        byte[] bytes = LogReader.bytesOf(chunk);
        sink.write(bytes);
        position = chunk.getPosition() + bytes.length;
        whole = chunk.getLast();
        heard = true;
        lastChunks.expect();
    }

    private void conclude(JobStatus job, @Nullable String tail) {
        if (tail == null) {
            if (!heard) {
                sink.remark("its worker has published nothing yet");
            }
        } else if (!tail.isEmpty() && !(whole && attempt >= job.getAttempt())) {
            if (heard && attempt >= job.getAttempt()) {
                sink.remark(
                        "the end of its output has not been published; 'shunter status --job' shows its last lines");
            } else {
                sink.remark("its output was not published, or is no longer kept; here is its end, up to 4 KiB");
                sink.write(tail.getBytes(UTF_8));
            }
        }
    }

    /** The end of an ended job's output, as its completion has it. */
    private String tail(JobStatus job) {
        if (job.getStartedAt() == null) {
            return "";
        }
        AtomicReference<@Nullable String> tail = new AtomicReference<>();
        From from = new From.Time(job.getEndedAt().toEpochMilli() - 5000);
        try (TopicReader reader = new TopicReader(pool.cluster(), List.of(Topic.COMPLETIONS), pool.name(), from)) {
            // The jobs topic may show a transaction a moment before this one does.
            long deadline = System.nanoTime() + LastChunks.DELAY.toNanos();
            while (tail.get() == null && (!reader.hasCaughtUp() || System.nanoTime() - deadline < 0)) {
                reader.poll(Duration.ofMillis(100), (partition, event) -> {
                    if (event.record() instanceof Completion end && end.getSequence() == job.getSequence()) {
                        tail.set(end.getOutput());
                    }
                });
            }
        }
        return requireNonNullElse(tail.get(), "");
    }
}
