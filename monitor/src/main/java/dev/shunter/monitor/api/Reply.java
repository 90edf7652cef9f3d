package dev.shunter.monitor.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Answer;
import dev.shunter.api.Event;
import dev.shunter.api.JobQuery;
import dev.shunter.api.Listener;
import dev.shunter.api.OutputListener;
import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.json.JobJson;
import dev.shunter.api.json.JsonText;
import dev.shunter.monitor.http.Call;
import dev.shunter.monitor.http.Errors;
import dev.shunter.monitor.http.Load;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The answer to one operation, and its listener. A caller who asks for lines gets all that a listener hears, and then the result.
 * Any other gets the result alone, or a job's output as it is.
 */
final class Reply implements SubmitListener, OutputListener, JobQuery.Sink {
    private static final long PROGRESS_GAP_NANOS = Duration.ofMillis(100).toNanos();
    private static final int REFUSALS_KEPT = 1000;

    /** A thread for each heartbeat that is due, since a write to one slow caller may block. */
    private static final Executor HEARTBEATS =
            CompletableFuture.delayedExecutor(500, TimeUnit.MILLISECONDS, Executors.newCachedThreadPool(task -> {
                Thread thread = new Thread(task, "api-heartbeat");
                thread.setDaemon(true);
                return thread;
            }));

    private final Call call;
    private final boolean lines;
    private final InstantSource clock;
    private final Lock writing = new ReentrantLock();
    private final List<Answer> refusals = new ArrayList<>();
    private final List<Object> jobs = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private @Nullable OutputStream out;
    private long progressAt = System.nanoTime() - PROGRESS_GAP_NANOS;
    private boolean midLine;
    private boolean whole = true;
    private volatile boolean over;

    Reply(Call call, boolean lines, InstantSource clock) {
        this.call = call;
        this.lines = lines;
        this.clock = clock;
    }

    boolean inLines() {
        return lines;
    }

    /** The first few, unless it is in lines. */
    List<Answer> refusals() {
        return refusals;
    }

    /** What the listener was told, unless it is in lines. */
    List<String> notes() {
        return notes;
    }

    /** All that were listed, unless it is in lines. */
    List<Object> jobs() {
        return jobs;
    }

    /** @param operation gives the result, which is null if that is the output */
    void run(Supplier<@Nullable Object> operation) {
        HEARTBEATS.execute(this::beat);
        Object result = null;
        RuntimeException failure = null;
        try {
            result = operation.get();
        } catch (RuntimeException e) {
            failure = e;
        }
        writing.lock();
        try {
            if (over && call.isStillAdmitted()) {
                failure = new ShunterException(Code.UNAVAILABLE, "the connection has failed");
            } else if (over) {
                failure = new ShunterException(Code.DENIED, "the user has been removed, or the sign-in has ended");
            }
            over = true;
            end(result, failure);
        } finally {
            writing.unlock();
        }
    }

    private void end(@Nullable Object result, @Nullable RuntimeException failure) {
        if (failure == null && lines) {
            send("result", requireNonNullElse(result, Map.of()), false);
        } else if (failure == null && result != null) {
            call.json(result);
        } else if (failure == null && whole) {
            put(new byte[0], false);
        } else if (failure == null) {
            call.abort();
        } else if (out == null) {
            throw failure;
        } else if (lines) {
            put(line(Errors.of(failure)), false);
        } else {
            call.abort();
        }
    }

    /** Shows the caller that this is alive, and finds out whether the caller still is. */
    private void beat() {
        if (writing.tryLock()) {
            try {
                if (!over && lines) {
                    sendTime();
                }
                over = over || !call.isStillAdmitted() || (!lines && call.hasHungUp());
            } catch (RuntimeException e) {
                over = true;
            } finally {
                writing.unlock();
            }
        }
        if (!over) {
            HEARTBEATS.execute(this::beat);
        }
    }

    private void sendTime() {
        send("now", clock.instant(), true);
    }

    @Override
    public boolean hasEnough() {
        return over;
    }

    @Override
    public void note(String text) {
        // One who watches learns from this where to carry on after a break.
        if (out == null) {
            sendTime();
        }
        send("note", text, true);
        if (!lines && notes.size() < REFUSALS_KEPT) {
            notes.add(text);
        }
    }

    @Override
    public void progress(Listener.Stage stage, long done, long total) {
        if (System.nanoTime() - progressAt >= PROGRESS_GAP_NANOS) {
            progressAt = System.nanoTime();
            send("progress", JsonText.object("stage", stage, "done", done, "total", total), true);
        }
    }

    @Override
    public void event(Event event) {
        send("event", event, true);
    }

    @Override
    public void answered(Answer answer) {
        if (answer.isRefusal() && refusals.size() < REFUSALS_KEPT) {
            refusals.add(answer);
        }
        // The first shows an array's id, and the others follow with the next progress.
        send("answer", answer, out == null);
    }

    @Override
    public void submitted(Submission.Result result) {
        call.release(Load.BULK);
        send("submitted", result, true);
    }

    @Override
    public void pools(List<String> names) {
        send("pools", names, false);
    }

    @Override
    public void job(JobInfo job) {
        if (lines) {
            send("job", JobJson.withSpec(job), false);
        } else {
            jobs.add(JobJson.withSpec(job));
        }
    }

    @Override
    public void begin(String run) {
        if (lines) {
            send("begin", run, false);
        } else {
            write(((midLine ? "\n" : "") + "==> " + run + " <==\n").getBytes(UTF_8));
        }
    }

    @Override
    public void gap(String text) {
        whole = false;
        if (lines) {
            put(line(JsonText.object("note", text, "gap", text)), true);
        } else {
            write(((midLine ? "\n" : "") + OutputListener.markOf(text) + "\n").getBytes(UTF_8));
        }
    }

    @Override
    public void write(String run, byte[] bytes) {
        write(run, bytes, false);
    }

    @Override
    public void writeError(String run, byte[] bytes) {
        write(run, bytes, true);
    }

    private void write(String run, byte[] bytes, boolean error) {
        if (lines) {
            Map<String, @Nullable Object> json =
                    JsonText.object("run", run, "output", Base64.getEncoder().encodeToString(bytes));
            if (error) {
                json.put("stderr", true);
            }
            put(line(json), true);
        } else {
            write(bytes);
        }
    }

    @Override
    public void write(byte[] bytes) {
        midLine = bytes[bytes.length - 1] != '\n';
        put(bytes, true);
    }

    private void send(String key, Object value, boolean flush) {
        if (lines) {
            put(line(Map.of(key, value)), flush);
        }
    }

    private static byte[] line(Object message) {
        return (JsonText.write(message) + "\n").getBytes(UTF_8);
    }

    private void put(byte[] bytes, boolean flush) {
        writing.lock();
        try {
            if (out == null) {
                out = call.stream(lines ? Call.LINES : "application/octet-stream");
            }
            out.write(bytes);
            if (flush) {
                out.flush();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            writing.unlock();
        }
    }
}
