package dev.shunter.cli.jobs;

import dev.shunter.api.JobQuery;
import dev.shunter.api.Listener;
import dev.shunter.api.Selection;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.ShunterException;
import dev.shunter.api.WaitResult;
import dev.shunter.api.jobs.JobState;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.output.Expectations;
import dev.shunter.cli.output.Terminal;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.function.BooleanSupplier;

/** A job that is followed as if it ran here: its output is this command's, and so is its status. */
public final class Foreground {
    /** A job that has not begun by now has had to wait. */
    private static final Duration PROMPT = Duration.ofSeconds(1);

    /** What a shell gives for a command whose reader has gone. */
    private static final int BROKEN_PIPE = 141;

    /** What timeout(1) gives. */
    private static final int TIMED_OUT = 124;

    private final ShunterClient client;
    private final String pool;
    private final String id;
    private volatile boolean cancelled;

    public Foreground(ShunterClient client, String pool, String id) {
        this.client = client;
        this.pool = pool;
        this.id = id;
    }

    /** The supplier waits until it is known whether the pool has the job. */
    public void cancelOnSignal(BooleanSupplier accepted) {
        Interrupts.onSignal(() -> {
            if (accepted.getAsBoolean()) {
                cancel();
            }
        });
    }

    /** Returns the exit status. */
    public int follow(boolean tellsOfWait) {
        RunOutput output = new RunOutput();
        if (tellsOfWait) {
            Thread asking = new Thread(new FutureTask<>(() -> tellOfWait(output)), "wait");
            asking.setDaemon(true);
            asking.start();
        }
        try {
            client.logs(pool, id, true, output);
            output.end();
            if (output.hasEnough()) {
                cancel();
                // With 0, a full disk is reported as for any command.
                return Terminal.hasLostOutput() ? 0 : BROKEN_PIPE;
            }
            List<WaitResult.Outcome> ends =
                    client.await(pool, List.of(id), null, new Listener() {}).jobs();
            return ends.isEmpty() ? ExitStatus.FAILED : statusOf(ends.get(0));
        } catch (ShunterException e) {
            Terminal.note("job " + id + " may go on; see 'shunter logs --follow " + id + "'");
            throw e;
        }
    }

    private boolean tellOfWait(RunOutput output) throws InterruptedException {
        Thread.sleep(PROMPT.toMillis());
        if (!output.hasBegun()) {
            client.jobs(JobQuery.builder().pool(pool).ids(List.of(id)).build(), found -> {
                if (found.startedAt() == null && !found.state().hasEnded()) {

                    Terminal.note("job " + id + " has to wait"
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
}
