package dev.shunter.client.output;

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
import dev.shunter.client.output.RunOutputs.Run;
import dev.shunter.kafka.ClusterException;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.LogChunk;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Requeue;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Topic;
import dev.shunter.text.Figures;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a job, or each job of an array, prints in its latest attempt, and in those that it has resumed. The output of those that run together comes in turns. */
public final class JobOutput {
    private static final int BATCH = 1000;
    private static final long FETCH_GAP_NANOS = Duration.ofMillis(500).toNanos();

    private final ListedPool pool;
    private final JobWatch watch;
    private final String id;
    private final boolean array;
    private final Caller caller;
    private final OutputListener out;

    /** For the few jobs that are past their first. */
    private final Map<String, Integer> attempts = new HashMap<>();

    private final RunOutputs runs;

    /** In an array: the attempts that are under way, by job. */
    private final Map<String, Integer> running = new HashMap<>();

    /** The jobs whose earlier attempts are shown too. */
    private final Set<String> resumed = new HashSet<>();

    private final LastChunks lastChunks = new LastChunks();
    private Instant since;

    /** The latest attempt of a single job that a chunk has come from. */
    private int newest;

    /** Whether a single job has ended. */
    private boolean ended;

    /** The end of its output, if that is known. */
    private @Nullable String tail;

    /** With no fetcher, it reads only what the broker has. */
    public JobOutput(JobWatch watch, String id, Caller caller, @Nullable LogFetcher fetcher, OutputListener out) {
        caller.requireOwner(watch.latest(id).owner(), "read the output of");
        this.caller = caller;
        this.pool = watch.pool();
        this.watch = watch;
        this.id = id;
        this.array = watch.isArray(id);
        this.out = out;
        this.since =
                requireNonNullElse(array || hasResumed() ? null : latest().getStartedAt(), latest().getSubmittedAt());
        this.runs =
                new RunOutputs(out, array, fetcher, this::machineOf, () -> array ? since : latest().getSubmittedAt());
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
            out.gap(Figures.count(gone, "job")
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
        long fetchedAt = System.nanoTime();
        try (LogReader reader = new LogReader(pool, id, array, since)) {
            while (!out.hasEnough() && mayGetMore(reader, follow)) {
                reader.poll((chunk, at, error) -> {
                    if (readable.test(chunk.getJob())) {
                        accept(chunk, at, error);
                    }
                });
                if (follow && !ended) {
                    watch.poll(Duration.ZERO, this::changed);
                }
                if (follow && reader.hasCaughtUp() && System.nanoTime() - fetchedAt > FETCH_GAP_NANOS) {
                    runs.catchUp(false);
                    fetchedAt = System.nanoTime();
                }
                routers.noteIfGone();
            }
        } catch (ClusterException e) {
            if (!ended || e.isAbsence()) {
                throw e;
            }
            out.note(String.valueOf(e.getMessage()));
        }
    }

    private boolean mayGetMore(LogReader reader, boolean follow) {
        if (ended) {
            return !runs.isWhole(latestRun()) && (!reader.hasCaughtUp() || (!"".equals(tail) && lastChunks.mayCome()));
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
            if (job.id().equals(id) && job.hasEnded()) {
                ended = true;
                tail = tailOf(status);
            }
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
            if (chunk.getAttempt() > newest) {
                completeEarlierRuns(id, chunk.getAttempt());
                newest = chunk.getAttempt();
            }
            if (chunk.getAttempt() > attempt) {
                attempts.put(id, chunk.getAttempt());
                out.note("attempt " + chunk.getAttempt() + " follows");
            }
        }
        runs.accept(chunk, error);
    }

    /** Those before this attempt that are shown: all of a job that has resumed, and otherwise those that have begun to be. */
    private void completeEarlierRuns(String job, int attempt) {
        if (attempt == 1) {
            return;
        }
        for (EventRows.Row row : Histories.eventsOf(pool.database(), pool.name(), job)) {
            if (row.event().record() instanceof Requeue end && end.getAttempt() < attempt) {
                Run run = new Run(job, end.getAttempt());
                if (resumed.contains(job) || runs.hasHeard(run)) {
                    runs.complete(run, row.trimmed() ? null : tailOf(end.getOutput(), end.getExitStatus(), null));
                }
            }
        }
    }

    private @Nullable String machineOf(Run run) {
        String machine = null;
        for (EventRows.Row row : Histories.eventsOf(pool.database(), pool.name(), run.job())) {
            if (row.event().record() instanceof Start start && start.getAttempt() == run.attempt()) {
                machine = start.getMachine();
            }
        }
        return machine;
    }

    private void concludeJob() {
        completeEarlierRuns(id, latest().getAttempt());
        if (ended) {
            runs.complete(latestRun(), tail);
            return;
        }
        if (!runs.hasHeard(latestRun()) && latest().getStartedAt() != null) {
            runs.askWorker(latestRun());
        }
        runs.catchUp(true);
        if (!runs.hasWritten()) {
            out.note("it has printed nothing so far");
        }
    }

    /** Completes the runs that have ended, and of which the broker lacks some. */
    private void concludeArray() {
        pool.catchUp(Listener.NONE);
        resumed.forEach(job -> completeEarlierRuns(job, attempts.getOrDefault(job, 1)));
        Map<String, ListedJob> lacking = new TreeMap<>();
        JobList.of(pool, JobFilter.of(List.of(id))).forEach(job -> {
            JobStatus status = job.status();
            if (isReadable(job)
                    && job.hasEnded()
                    && status.getStartedAt() != null
                    && !runs.isWhole(new Run(job.id(), status.getAttempt()))) {
                lacking.put(job.id(), job);
                if (lacking.size() == BATCH) {
                    complete(lacking);
                }
            }
        });
        complete(lacking);
        runs.catchUp(true);
        running.entrySet().removeIf(job -> runs.hasHeard(new Run(job.getKey(), job.getValue())));
        if (!runs.hasWritten() && running.isEmpty()) {
            out.note("its jobs have printed nothing so far");
        }
        if (!running.isEmpty()) {
            out.note("nothing has been published yet for " + Figures.count(running.size(), "running job"));
        }
    }

    /** It empties the map. */
    private void complete(Map<String, ListedJob> jobs) {
        Map<JobKey, EventRows.Row> ends = Histories.lastEvents(
                pool.database(),
                jobs.keySet().stream().map(job -> new JobKey(pool.name(), job)).toList(),
                Topic.COMPLETIONS,
                Completion.class);
        jobs.forEach((job, listed) -> runs.complete(
                new Run(job, listed.status().getAttempt()),
                tailOf(ends.get(new JobKey(pool.name(), job)), listed.status())));
        jobs.clear();
    }

    /** The end of an ended job's output, as its completion has it. */
    private @Nullable String tailOf(JobStatus job) {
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
        return tailOf(end, job);
    }

    private static @Nullable String tailOf(EventRows.@Nullable Row row, JobStatus job) {
        return row != null
                        && !row.trimmed()
                        && row.event().record() instanceof Completion end
                        && end.getAttempt() == job.getAttempt()
                ? tailOf(end.getOutput(), end.getExitStatus(), end.getOutcome())
                : null;
    }

    /** A worker that was lost has reported nothing. */
    private static @Nullable String tailOf(String output, @Nullable Integer exitStatus, @Nullable Outcome outcome) {
        return output.isEmpty() && exitStatus == null && outcome != Outcome.SUCCEEDED ? null : output;
    }

    private boolean hasResumed() {
        return watch.latest(id).resumed() > 0;
    }

    private JobStatus latest() {
        return watch.latest(id).status();
    }

    private Run latestRun() {
        return new Run(id, latest().getAttempt());
    }
}
