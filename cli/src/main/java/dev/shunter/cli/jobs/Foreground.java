package dev.shunter.cli.jobs;

import dev.shunter.api.JobQuery;
import dev.shunter.api.JobStream;
import dev.shunter.api.Listener;
import dev.shunter.api.Selection;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.ShunterException;
import dev.shunter.api.WaitResult;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Origin;
import dev.shunter.api.stream.StreamKey.Input;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.output.Expectations;
import dev.shunter.cli.output.Terminal;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A job that is followed as if it ran here: its input and output are this command's, and so is its status. */
public final class Foreground implements AutoCloseable {
    /** A job that has not begun by now has had to wait. */
    private static final Duration PROMPT = Duration.ofSeconds(1);

    /** What a shell gives for a command whose reader has gone. */
    private static final int BROKEN_PIPE = 141;

    /** What timeout(1) gives. */
    private static final int TIMED_OUT = 124;

    private final ShunterClient client;
    private final String pool;
    private final Input input;
    private final JobStream stream;
    private volatile String id = "";
    private volatile boolean cancelled;

    /** Make it before the job is submitted. */
    public Foreground(ShunterClient client, String pool, Input input) {
        this.client = client;
        this.pool = pool;
        this.input = input;
        this.stream = new JobStream(client, input);
    }

    /** What this command's standard input is. */
    public static Input ownInput() {
        return OwnInput.sort();
    }

    public static boolean hasTerminal() {
        return Terminal.isInputTyped() && (Terminal.isOutputShown() || Terminal.isErrorShown());
    }

    /** The job must be submitted from the origin that this returns. */
    public Origin addTo(Origin origin) {
        return stream.addTo(origin);
    }

    /** Names the job. The supplier waits until it is known whether the pool has it. */
    public void cancelOnSignal(String job, BooleanSupplier accepted) {
        id = job;
        Interrupts.onSignal(() -> {
            if (accepted.getAsBoolean()) {
                cancel();
            }
        });
    }

    /** Returns the exit status. */
    public int follow(boolean tellsOfWait) {
        WaitResult.Outcome end;
        RunOutput output;

        try (RawTerminal terminal = input == Input.TERMINAL ? new RawTerminal(stream) : null) {
            output = new RunOutput(terminal);
            end = relay(output, tellsOfWait);
        } catch (IOException | UncheckedIOException e) {
            cancel();
            throw new ShunterException(ShunterException.Code.FAILED, "cannot use this terminal: " + e.getMessage(), e);
        } catch (ShunterException e) {
            if (e.code() != ShunterException.Code.FAILED) {
                Terminal.note("job " + id + " may go on; see 'shunter logs --follow " + id + "'");
            }
            throw e;
        }
        if (end == null) {
            cancel();
            // With 0, a full disk is reported as for any command.
            return Terminal.hasLostOutput() ? 0 : BROKEN_PIPE;
        }
        int status = statusOf(end);
        return status == 0 && !output.isWhole() ? ExitStatus.FAILED : status;
    }

    private WaitResult.@Nullable Outcome relay(RunOutput output, boolean tellsOfWait) {
        if (tellsOfWait) {
            Thread asking = new Thread(new FutureTask<>(() -> tellOfWait(output)), "wait");
            asking.setDaemon(true);
            asking.start();
        }
        try {
            return stream.follow(
                    pool, id, input == Input.NONE ? InputStream.nullInputStream() : new OwnInput(), output);
        } finally {
            output.end();
        }
    }

    private boolean tellOfWait(RunOutput output) throws InterruptedException {
        Thread.sleep(PROMPT.toMillis());
        if (!output.hasBegun()) {
            client.jobs(JobQuery.builder().pool(pool).ids(List.of(id)).build(), found -> {
                if (found.startedAt() == null && !found.state().hasEnded()) {

                    output.note("job " + id + " has to wait"
                            + (found.why() == null ? "" : " (" + found.why() + ")")
                            + (found.expectedStart() == null
                                    ? ""
                                    : "; it is expected to start "
                                            + Expectations.fromNow(found, found.expectedStart())));
                }
            });
        }
        return true;
    }

    private int statusOf(WaitResult.Outcome end) {
        Integer status = end.exitStatus();
        if (end.state() == JobState.SUCCEEDED) {
            return 0;
        } else if (end.state() == JobState.FAILED && status != null && status > 0 && status < 256) {
            return status;
        }
        Terminal.note(end.description());
        if (cancelled) {
            return ExitStatus.INTERRUPTED;
        }
        return end.state() == JobState.TIMED_OUT ? TIMED_OUT : ExitStatus.FAILED;
    }

    /** After a signal the command goes on to the job's end, and so shows its last words. */
    private void cancel() {
        cancelled = true;
        try {
            client.cancel(pool, new Selection.Ids(List.of(id)), new Listener() {});
        } catch (ShunterException e) {
            Terminal.error("job " + id + " may not have been cancelled: " + e.getMessage());
            Runtime.getRuntime().halt(ExitStatus.INTERRUPTED);
        }
    }

    @Override
    public void close() {
        stream.close();
    }
}
