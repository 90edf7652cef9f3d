package dev.shunter.api;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Origin;
import dev.shunter.api.stream.Daemons;
import dev.shunter.api.stream.Duplex;
import dev.shunter.api.stream.Frame;
import dev.shunter.api.stream.Frame.Kind;
import dev.shunter.api.stream.Link;
import dev.shunter.api.stream.StreamEnd;
import dev.shunter.api.stream.StreamKey;
import dev.shunter.api.stream.StreamKey.Input;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * The client's end of one job's input and output. Make it, submit the job from {@link #addTo an origin that names it}, and {@link #follow} the job.
 * Each run of the job has a stream of its own, and starts only once this end has agreed.
 */
public final class JobStream implements AutoCloseable {
    /** A worker that is alive speaks every two seconds. After this long, the router is asked what has become of the run. */
    private static final Duration SUSPICIOUS = Duration.ofSeconds(5);

    private final ShunterClient client;
    private final StreamKey key;
    private final Link link;
    private final Map<Long, Duplex> streams = new HashMap<>();

    /** The runs as they turn up, and an empty one once the job has ended. */
    private final BlockingQueue<Optional<Duplex>> runs = new LinkedBlockingQueue<>();

    private volatile String pool = "";
    private volatile String id = "";
    private volatile int attempt;
    private volatile String size = "80 24";
    private volatile @Nullable Duplex begun;
    private volatile boolean closed;
    private boolean printed;

    /** Whether the listener has had all of the latest run's output, or been told that it has not. */
    private boolean accounted;

    /** Throws {@link ShunterException} if the cluster cannot carry it. */
    public JobStream(ShunterClient client, Input input) {
        this.client = client;
        this.key = new StreamKey(StreamKey.newSecret(), input);
        synchronized (streams) {
            this.link = client.link(key.secret(), this::accept);
        }
    }

    public Origin addTo(Origin origin) {
        Map<String, String> variables = new HashMap<>(requireNonNullElse(origin.variables(), Map.of()));
        variables.put(StreamKey.VARIABLE, key.text());
        return new Origin(origin.directory(), variables, origin.umask(), true);
    }

    /** Of the job's terminal. Any thread may call this, at any time. */
    public void resize(int columns, int rows) throws InterruptedException {
        size = columns + " " + rows;
        Duplex run = begun;
        if (run != null) {
            run.write(Kind.SIZE, size);
        }
    }

    private void accept(Frame frame) {
        synchronized (streams) {
            Duplex run = streams.get(frame.stream());
            if (run == null && frame.kind() != Kind.CLOSE) {
                // A job has one run at a time.
                streams.values().forEach(Duplex::close);
                run = Duplex.open(frame.worker(), frame.stream(), link, this::hasLostRun);
                streams.put(frame.stream(), run);
                runs.add(Optional.of(run));
            }
            if (run != null && !run.isClosed()) {
                // With the last chunk in hand, a slow reader need not keep the job's slots.
                if (run.accept(frame) && frame.kind() == Kind.END) {
                    run.close();
                }
            } else if (frame.kind() == Kind.STATUS) {
                link.send(frame.refusal());
            }
        }
    }

    private boolean hasLostRun(Duration silence) {
        try {
            // With a terminal, the user has no other way out.
            return (key.input() == Input.TERMINAL && silence.compareTo(StreamKey.PATIENCE) > 0)
                    || (attempt > 0 && silence.compareTo(SUSPICIOUS) > 0 && !isStillRunning());
        } catch (ShunterException e) {
            return false;
        }
    }

    private boolean isStillRunning() {
        List<JobInfo> found = new ArrayList<>();
        client.jobs(JobQuery.builder().pool(pool).ids(List.of(id)).brief(true).build(), found::add);
        return found.stream()
                .anyMatch(job -> job.attempt() == attempt
                        && job.startedAt() != null
                        && !job.state().hasEnded());
    }

    /**
     * Gives the job this input, and the listener its output, until the job has ended. The listener's {@link OutputListener#begin} is called as each run begins.
     * Returns null if the listener has had enough. Throws {@link ShunterException} if the output is not that of one whole run, or of runs that belong together.
     */
    public WaitResult.@Nullable Outcome follow(String pool, String id, InputStream in, OutputListener out) {
        this.pool = pool;
        this.id = id;
        InputFeed input = new InputFeed(in);
        CompletableFuture<WaitResult> end = awaitEnd(out);
        try {
            for (Optional<Duplex> next = runs.take(); next.isPresent(); next = runs.take()) {
                relay(next.get(), input, out);
                if (out.hasEnough()) {
                    return null;
                }
            }
            WaitResult.Outcome outcome = end.join().jobs().get(0);
            if (!accounted && printed) {
                out.gap("the output of the last attempt is left out; see 'shunter logs " + id + "'");
            } else if (!accounted) {
                followWithoutStream(outcome, in, out);
            }
            return outcome;
        } catch (CompletionException e) {
            throw e.getCause() instanceof ShunterException cause ? cause : e;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new ShunterException(Code.INTERRUPTED, "it was interrupted", e);
        }
    }

    /** A worker reports a run's end only once this end has had all of the output, so nothing is to come after that. */
    private CompletableFuture<WaitResult> awaitEnd(OutputListener out) {
        Listener waiting = new Listener() {
            @Override
            public void note(String text) {
                out.note(text);
            }

            @Override
            public boolean hasEnough() {
                return closed;
            }
        };
        return CompletableFuture.supplyAsync(
                        () -> client.await(pool, List.of(id), null, waiting), task -> Daemons.start("await", task))
                .whenComplete((result, failure) -> {
                    closeStreams();
                    runs.add(Optional.empty());
                });
    }

    private void relay(Duplex run, InputFeed input, OutputListener out) throws InterruptedException {
        accounted = false;
        Frame first = run.read();
        if (first == null) {
            return;
        }
        attempt = Integer.parseInt(first.text());
        if (!input.turnTo(run, size)) {
            throw cancel(
                    "has had input that cannot be given again, so its attempt " + attempt + " would not be the same");
        } else if (printed) {
            out.note("attempt " + attempt + " follows");
        }
        begun = run;
        out.begin(id);
        Frame chunk = run.read();
        for (; chunk != null && chunk.kind() != Kind.END; chunk = run.read()) {
            if (chunk.kind() == Kind.ERRORS) {
                printed = printed || !chunk.text().startsWith("shunter: ");
                out.writeError(id, chunk.data());
            } else {
                printed = true;
                out.write(id, chunk.data());
            }
            if (out.hasEnough()) {
                return;
            }
        }
        run.close();
        accounted = chunk != null && StreamEnd.in(chunk) == StreamEnd.WHOLE;
        if (!accounted) {
            afterBreak(chunk != null, input, out);
        }
    }

    /** Returns if the job goes on, or can start over as if nothing had been. */
    private void afterBreak(boolean byWorker, InputFeed input, OutputListener out) {
        IOException failure = input.failure();
        if (failure != null) {
            throw cancel("cannot have all of its input: " + failure.getMessage());
        } else if (!byWorker && requireNonNull(begun).wasClosedByPeer()) {
            accounted = true;
            out.gap(
                    "the rest of the output is left out, since the worker has stopped waiting for this command; see 'shunter logs "
                            + id + "'");
        } else if (printed || input.hasGiven()) {
            throw cancel((byWorker ? "was broken off" : "has lost its worker") + " after it had "
                    + (printed ? "printed output" : "been given input") + ", so it cannot start over");
        }
    }

    private ShunterException cancel(String what) {
        String more = "";
        try {
            client.cancel(pool, new Selection.Ids(List.of(id)), Listener.NONE);
        } catch (ShunterException e) {
            more = ". It may not have been cancelled: " + e.getMessage();
        }
        return new ShunterException(Code.FAILED, "job " + id + " " + what + more);
    }

    /** A worker of someone's own making may know nothing of streams, and a job that is submitted again belongs to its first client. */
    private void followWithoutStream(WaitResult.Outcome outcome, InputStream in, OutputListener out)
            throws InterruptedException {
        if (outcome.exitStatus() == null && outcome.state() != JobState.SUCCEEDED) {
            return;
        }
        client.logs(pool, id, false, out);
        if (key.input().isGiven() || (key.input() == Input.OPEN && !isEmpty(in))) {
            throw new ShunterException(
                    Code.FAILED, "job " + id + " has run without this command's input; if it needs none, give it none");
        }
    }

    /** No for an input that is still open, since more may come. */
    private static boolean isEmpty(InputStream in) throws InterruptedException {
        FutureTask<Integer> first = new FutureTask<>(in::read);
        Daemons.start("input", first);
        try {
            return first.get(1, TimeUnit.SECONDS) < 0;
        } catch (ExecutionException | TimeoutException e) {
            return false;
        }
    }

    private List<Duplex> closeStreams() {
        synchronized (streams) {
            streams.values().forEach(Duplex::close);
            return List.copyOf(streams.values());
        }
    }

    /** A job that still needs its input is then ended. Any other goes on. */
    @Override
    public void close() {
        closed = true;
        closeStreams()
                .forEach(run -> run.closed()
                        .completeOnTimeout(false, 1, TimeUnit.SECONDS)
                        .join());
        link.close();
    }
}
