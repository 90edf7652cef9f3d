package dev.shunter.client.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.client.From;
import dev.shunter.client.TopicReader;
import dev.shunter.client.jobs.JobFilter;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.JobStates;
import dev.shunter.client.jobs.JobWatch;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.LogChunk;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/** What an array's jobs print in their latest attempts. The output of those that run together comes in turns. */
public final class ArrayOutput {
    private final ListedPool pool;
    private final JobWatch watch;
    private final String id;
    private final OutputSink sink;

    /** For the few that are past their first. */
    private final Map<String, Integer> attempts = new HashMap<>();

    /** How far each run has come whose last chunk has not. */
    private final Map<String, Long> positions = new HashMap<>();

    private final Set<String> heard = new HashSet<>();
    private final LastChunks lastChunks = new LastChunks();
    private Instant since;
    private String current = "";

    public ArrayOutput(ListedPool pool, JobWatch watch, String id, OutputSink sink) {
        this.pool = pool;
        this.watch = watch;
        this.id = id;
        this.sink = sink;
        this.since = watch.latest(id).getSubmittedAt();
    }

    /** Asks now and then whether to stop. */
    public void read(boolean follow, BooleanSupplier stop) {
        try (JobList list = new JobList(pool, From.BEGINNING, job -> id.equals(JobStates.arrayOf(job)))) {
            list.catchUp(() -> false);
            list.select(JobFilter.ANY).forEach(0, Integer.MAX_VALUE, this::note);
        }
        try (LogReader reader = new LogReader(pool, id, true, since)) {
            while (!stop.getAsBoolean()
                    && (!reader.hasCaughtUp()
                            || lastChunks.mayCome()
                            || (follow && !JobStates.isIdle(watch.progress(id))))) {
                reader.poll((chunk, at) -> accept(chunk));
                if (follow) {
                    watch.poll(Duration.ZERO, this::note);
                }
            }
        }
        if (!stop.getAsBoolean()) {
            writeTails();
        }
        if (current.isEmpty()) {
            sink.remark("its jobs have printed nothing so far");
        }
    }

    /** For the runs of which nothing was published, or is still kept. */
    private void writeTails() {
        AtomicLong tails = new AtomicLong();
        try (TopicReader reader = new TopicReader(
                pool.cluster(), List.of(Topic.COMPLETIONS), pool.name(), new From.Time(since.toEpochMilli()))) {
            reader.readToEnd(event -> {
                if (event.record() instanceof Completion end
                        && event.details() instanceof JobDetails details
                        && id.equals(details.getArray())
                        && end.getStart() != null
                        && !end.getOutput().isEmpty()
                        && isLatest(end.getJob(), end.getAttempt())
                        && !heard.contains(nameOf(end.getJob(), end.getAttempt()))) {
                    write(
                            nameOf(end.getJob(), end.getAttempt()),
                            end.getOutput().getBytes(UTF_8));
                    tails.incrementAndGet();
                }
            });
        }
        if (tails.get() > 0) {
            sink.remark("of the last " + tails + " job(s) above, only the end is known, up to 4 KiB each");
        }
    }

    private void note(JobStatus job) {
        since = Collections.min(List.of(since, job.getSubmittedAt()));
        if (job.getAttempt() > 1) {
            attempts.putIfAbsent(job.getJob(), job.getAttempt());
        }
        lastChunks.expectIfJustEnded(job);
    }

    private void accept(LogChunk chunk) {
        if (!isLatest(chunk.getJob(), chunk.getAttempt())) {
            return;
        }
        String run = nameOf(chunk.getJob(), chunk.getAttempt());
        long missing = chunk.getPosition() - requireNonNullElse(positions.remove(run), 0L);
        if (missing > 0) {
            sink.remark(missing + " bytes of " + run + " are left out here");
        }
        if (chunk.getAtLimit()) {
            sink.remark(run + " has reached its worker's --publish-limit, so only its end follows");
        }
        if (!chunk.getLast()) {
            positions.put(run, chunk.getPosition() + chunk.getData().remaining());
        }
        heard.add(run);
        write(run, LogReader.bytesOf(chunk));
    }

    private void write(String run, byte[] bytes) {
        if (bytes.length > 0) {
            if (!run.equals(current)) {
                sink.begin(run);
            }
            current = run;
            sink.write(bytes);
        }
    }

    private boolean isLatest(String job, int attempt) {
        return attempt >= attempts.getOrDefault(job, 1);
    }

    private static String nameOf(String job, int attempt) {
        return attempt == 1 ? job : job + ", attempt " + attempt;
    }
}
