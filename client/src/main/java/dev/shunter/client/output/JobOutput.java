package dev.shunter.client.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Listener;
import dev.shunter.api.OutputListener;
import dev.shunter.client.JobHistory.JobKey;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.database.EventRows;
import dev.shunter.client.database.JobFilter;
import dev.shunter.client.events.RouterWatch;
import dev.shunter.client.jobs.Histories;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.JobWatch;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.From;
import dev.shunter.kafka.TopicReader;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.LogChunk;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Topic;
import dev.shunter.text.Figures;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a job, or each job of an array, prints in its latest attempt, and in those that it has resumed. The output of those that run together comes in turns. */
public final class JobOutput {
    private final ListedPool pool;
    private final JobWatch watch;
    private final String id;
    private final boolean array;
    private final Caller caller;
    private final OutputListener out;

    /** For the few jobs that are past their first. */
    private final Map<String, Integer> attempts = new HashMap<>();

    /** How far each run has come whose last chunk has not. */
    private final Map<String, Long> positions = new HashMap<>();

    /** In an array: the attempts that are under way, by job. */
    private final Map<String, Integer> running = new HashMap<>();

    /** The jobs whose earlier attempts are shown too. */
    private final Set<String> resumed = new HashSet<>();

    private final Set<String> heard = new HashSet<>();
    private final LastChunks lastChunks = new LastChunks();
    private Instant since;
    private String current = "";

    /** A single job's, once it has ended. */
    private @Nullable String tail;

    public JobOutput(JobWatch watch, String id, Caller caller, OutputListener out) {
        caller.requireOwner(watch.latest(id).owner(), "read the output of");
        this.caller = caller;
        this.pool = watch.pool();
        this.watch = watch;
        this.id = id;
        this.array = watch.isArray(id);
        this.out = out;
        this.since =
                requireNonNullElse(array || hasResumed() ? null : latest().getStartedAt(), latest().getSubmittedAt());
    }

    /** As far as it has come, or on to the end. */
    public void read(boolean follow) {
        if (array) {
            readArray(follow);
        } else if (latest().getStartedAt() == null && !hasResumed() && !(follow && latest().getEndedAt() == null)) {
            out.note(
                    latest().getEndedAt() == null
                            ? "attempt " + latest().getAttempt() + " has not started"
                            : "it ended while it waited");
        } else {
            attempts.put(id, latest().getAttempt());
            if (latest().getAttempt() > 1 && !hasResumed()) {
                out.note("this is attempt " + latest().getAttempt()
                        + "; any earlier ones' output is in their workers' log directories");
            }
            note(watch.latest(id));
            readChunks(follow, job -> true);
            if (!out.hasEnough()) {
                concludeJob();
            }
        }
    }

    private void readArray(boolean follow) {
        JobList jobs = JobList.of(pool, JobFilter.of(List.of(id)));
        jobs.forEach(job -> Optional.of(job).filter(this::isReadable).ifPresent(this::note));
        long gone = watch.counts(id).accepted() - jobs.size();
        if (gone > 0) {
            out.note(Figures.count(gone, "job")
                    + " ended longer ago than records are kept, so some output may be missing");
        }
        // A chunk names only its job, and anyone's job may have an id like a task's.
        Set<String> readable = new HashSet<>();
        readChunks(
                follow,
                job -> caller.unrestricted() || readable.contains(job) || (isReadable(job) && readable.add(job)));
        if (!out.hasEnough()) {
            concludeArray();
        }
    }

    private boolean isReadable(ListedJob job) {
        return id.equals(job.array()) && caller.mayActFor(job.owner());
    }

    private boolean isReadable(String job) {
        BooleanSupplier known =
                () -> pool.latest(List.of(job)).values().stream().anyMatch(this::isReadable);
        return known.getAsBoolean() || (pool.catchUp(Listener.NONE) && known.getAsBoolean());
    }

    private void readChunks(boolean follow, Predicate<String> readable) {
        RouterWatch routers = new RouterWatch(pool.cluster(), out);
        try (LogReader reader = new LogReader(pool, id, array, since)) {
            while (!out.hasEnough() && mayGetMore(reader, follow)) {
                reader.poll((chunk, at, error) -> {
                    if (readable.test(chunk.getJob())) {
                        accept(chunk, at, error);
                    }
                });
                if (follow && tail == null) {
                    watch.poll(Duration.ZERO, this::changed);
                }
                routers.noteIfGone();
            }
        } catch (ClusterException e) {
            if (tail == null || e.isAbsence()) {
                throw e;
            }
            out.note(String.valueOf(e.getMessage()));
        }
    }

    private boolean mayGetMore(LogReader reader, boolean follow) {
        if (tail != null) {
            return !isWhole(nameOf(id, latest().getAttempt()))
                    && (!reader.hasCaughtUp() || (!tail.isEmpty() && lastChunks.mayCome()));
        }
        return !reader.hasCaughtUp()
                || (array && lastChunks.mayCome())
                || (follow && !watch.counts(id).isIdle());
    }

    private void changed(ListedJob job) {
        note(job);
        if (job.hasEnded()) {
            lastChunks.expect();
        }
    }

    private void note(ListedJob job) {
        JobStatus status = job.status();
        if (job.resumed() > 0) {
            resumed.add(job.id());
        }
        lastChunks.expectIfJustEnded(status, pool.cluster().clock().instant());
        if (!array) {
            tail = job.id().equals(id) && job.hasEnded() ? tailOf(status) : tail;
            return;
        }
        if (status.getStartedAt() != null && !job.hasEnded()) {
            running.put(job.id(), status.getAttempt());
        } else {
            running.remove(job.id());
        }
        since = Collections.min(List.of(since, status.getSubmittedAt()));
        if (status.getAttempt() > 1) {
            attempts.putIfAbsent(job.id(), status.getAttempt());
        }
    }

    private void accept(LogChunk chunk, Instant at, boolean error) {
        int attempt = attempts.getOrDefault(chunk.getJob(), 1);
        // An earlier job may have had the same id.
        if ((chunk.getAttempt() < attempt && !resumed.contains(chunk.getJob()))
                || at.isBefore((array ? since : latest().getSubmittedAt()).minusSeconds(1))) {
            return;
        }
        if (!array) {
            lastChunks.expect();
            if (chunk.getAttempt() > attempt) {
                attempts.put(id, chunk.getAttempt());
                out.note("attempt " + chunk.getAttempt() + " follows");
            }
        }
        String run = nameOf(chunk.getJob(), chunk.getAttempt());
        long missing = chunk.getPosition() - requireNonNullElse(positions.remove(run), 0L);
        if (missing > 0) {
            out.note(missing
                    + (array
                            ? " bytes of " + run + " are left out here"
                            : " bytes are left out here; see the worker's log directory"));
        }
        if (chunk.getAtLimit()) {
            out.note((array ? run : "it") + " has reached its worker's --publish-limit, so only "
                    + (array ? "its end follows" : "the end follows, once the run is over"));
        }
        if (!chunk.getLast()) {
            positions.put(run, chunk.getPosition() + chunk.getData().remaining());
        }
        heard.add(run);
        write(run, LogReader.bytesOf(chunk), error);
    }

    private void write(String run, byte[] bytes, boolean error) {
        if (bytes.length > 0) {
            if (array && !run.equals(current)) {
                out.begin(run);
            }
            current = run;
            if (error) {
                out.writeError(run, bytes);
            } else {
                out.write(run, bytes);
            }
        }
    }

    private void concludeJob() {
        String run = nameOf(id, latest().getAttempt());
        if (tail == null) {
            if (heard.isEmpty()) {
                out.note("its worker has published nothing yet");
            }
        } else if (heard.contains(run)) {
            if (!isWhole(run)) {
                out.note(
                        "the end of its output has not been published; see its worker's log directory, or 'shunter status --job' for its last lines");
            }
        } else if (latest().getStartedAt() != null && latest().getExitStatus() == null && tail.isEmpty()) {
            out.note("its worker was lost, and had published none of its output");
        } else if (!tail.isEmpty()) {
            out.note("its output was not published, or is no longer kept; here is its end, up to 4 KiB");
            write(run, tail.getBytes(UTF_8), false);
        }
    }

    /** For the runs of which nothing was published or is still kept, it gives the ends that their completions have. */
    private void concludeArray() {
        AtomicLong tails = new AtomicLong();
        List<String> cutShort = new ArrayList<>();
        try (TopicReader reader = new TopicReader(
                pool.cluster(), List.of(Topic.COMPLETIONS), pool.name(), new From.Time(since.toEpochMilli()))) {
            reader.readToEnd(event -> {
                if (event.record() instanceof Completion end
                        && event.details() instanceof JobDetails details
                        && id.equals(details.getArray())
                        && caller.mayActFor(details.getOwner())
                        && end.getStart() != null
                        && end.getAttempt() >= attempts.getOrDefault(end.getJob(), 1)) {
                    String run = nameOf(end.getJob(), end.getAttempt());
                    if (!heard.contains(run) && !end.getOutput().isEmpty()) {
                        write(run, end.getOutput().getBytes(UTF_8), false);
                        tails.incrementAndGet();
                    } else if (!running.containsKey(end.getJob())
                            && (heard.contains(run) ? !isWhole(run) : end.getExitStatus() == null)) {
                        cutShort.add(run);
                    }
                }
            });
        }
        if (tails.get() > 0) {
            out.note("of the last " + tails + " job(s) above, only the end is known, up to 4 KiB each");
        }
        if (!cutShort.isEmpty()) {
            out.note("the end of the output has not been published for " + Text.list(cutShort));
        }
        running.entrySet().removeIf(job -> heard.contains(nameOf(job.getKey(), job.getValue())));
        if (current.isEmpty() && running.isEmpty()) {
            out.note("its jobs have printed nothing so far");
        }
        if (!running.isEmpty()) {
            out.note("nothing has been published yet for " + Figures.count(running.size(), "running job"));
        }
    }

    /** The end of an ended job's output, as its completion has it. */
    private String tailOf(JobStatus job) {
        if (job.getStartedAt() == null) {
            return "";
        }
        // The jobs topic may show a transaction a moment before the completions do.
        JobKey key = new JobKey(pool.name(), id);
        long deadline = System.nanoTime() + LastChunks.DELAY.toNanos();
        EventRows.Row end;
        do {
            end = Histories.lastEvents(pool.database(), List.of(key), Topic.COMPLETIONS, Completion.class)
                    .get(key);
        } while ((end == null || Records.sequence(end.event().record()) < job.getSequence())
                && lastChunks.mayCome()
                && System.nanoTime() - deadline < 0);
        if (end == null || end.trimmed()) {
            out.note("its output is no longer kept in the topics, so it is not known whether all of it follows");
            return "";
        }
        return ((Completion) end.event().record()).getOutput();
    }

    private boolean hasResumed() {
        return watch.latest(id).resumed() > 0;
    }

    private JobStatus latest() {
        return watch.latest(id).status();
    }

    private boolean isWhole(String run) {
        return heard.contains(run) && !positions.containsKey(run);
    }

    private static String nameOf(String job, int attempt) {
        return attempt == 1 ? job : job + ", attempt " + attempt;
    }
}
