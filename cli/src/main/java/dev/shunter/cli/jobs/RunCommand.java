package dev.shunter.cli.jobs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Answer;
import dev.shunter.api.JobQuery;
import dev.shunter.api.Listener;
import dev.shunter.api.Selection;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.ShunterException;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.WaitResult;
import dev.shunter.api.jobs.JobState;
import dev.shunter.cli.BadUsage;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.TrailingWords;
import dev.shunter.cli.output.Expectations;
import dev.shunter.cli.output.Terminal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        description = "Runs one job, shows its output as it comes, and exits with its status. Ctrl-C cancels it.",
        footer = {
            "  shunter run python train.py --size 224",
            "  shunter run --slots 4 --time-limit 2h make -j4",
            "  shunter run -c 'zcat big.gz | wc -l'"
        })
public final class RunCommand implements Callable<Integer>, TrailingWords.OptionsFirst {
    /** A job that has not begun by now has had to wait. */
    private static final Duration PROMPT = Duration.ofSeconds(1);

    /** What a shell gives for a command whose reader has gone. */
    private static final int BROKEN_PIPE = 141;

    /** What timeout(1) gives. */
    private static final int TIMED_OUT = 124;

    @Mixin
    PoolOption pool;

    @Mixin(name = "launch")
    LaunchOptions launch;

    @Mixin(name = "job")
    JobOptions job;

    @Parameters(
            paramLabel = "COMMAND [ARG...]",
            hideParamSyntax = true,
            description = "All from its first word on is the job's, options too.")
    List<String> words = new ArrayList<>();

    @Mixin
    ClusterOptions kafka;

    private volatile boolean cancelled;

    @Override
    public Integer call() {
        if (words.isEmpty() && !launch.hasCommand()) {
            throw new BadUsage("give a command, -c or --script");
        }
        String name = pool.name(kafka);
        Submission submission = Submission.of(job.spec(name, launch.launch(words)))
                .from(launch.origin(true))
                .withDefaultOwner(kafka.api() != null ? null : SubmitCommand.loginName());
        String id = submission.ids().get(0);
        try (ShunterClient client = kafka.client()) {
            // A signal may come before the pool has the job.
            CompletableFuture<Boolean> accepted = new CompletableFuture<>();
            Interrupts.onSignal(() -> {
                if (accepted.join()) {
                    cancel(client, name, id);
                }
            });
            Submission.Result sent;
            try {
                sent = client.submit(submission, new SubmitListener() {
                    @Override
                    public void answered(Answer answer) {
                        JobsReport.explain(answer);
                    }
                });
                accepted.complete(sent.refused() == 0);
            } finally {
                accepted.complete(false);
            }
            sent.notes().forEach(Terminal::note);
            if (sent.unanswered() > 0) {
                Terminal.error("no router has answered; job " + id + " will run when one does");
            }
            return sent.isSuccess() ? follow(client, name, id, sent.notes().isEmpty()) : ExitStatus.FAILED;
        }
    }

    private int follow(ShunterClient client, String name, String id, boolean tellsOfWait) {
        RunOutput output = new RunOutput();
        if (tellsOfWait) {
            Thread asking = new Thread(new FutureTask<>(() -> tellOfWait(client, name, id, output)), "wait");
            asking.setDaemon(true);
            asking.start();
        }
        try {
            client.logs(name, id, true, output);
            output.end();
            if (output.hasEnough()) {
                cancel(client, name, id);
                // With 0, a full disk is reported as for any command.
                return Terminal.hasLostOutput() ? 0 : BROKEN_PIPE;
            }
            List<WaitResult.Outcome> ends =
                    client.await(name, List.of(id), null, new Listener() {}).jobs();
            return ends.isEmpty() ? ExitStatus.FAILED : statusOf(ends.get(0));
        } catch (ShunterException e) {
            Terminal.note("job " + id + " may go on; see 'shunter logs --follow " + id + "'");
            throw e;
        }
    }

    private static boolean tellOfWait(ShunterClient client, String name, String id, RunOutput output)
            throws InterruptedException {
        Thread.sleep(PROMPT.toMillis());
        if (!output.hasBegun()) {
            client.jobs(JobQuery.builder().pool(name).ids(List.of(id)).build(), found -> {
                if (found.startedAt() == null && !found.state().hasEnded()) {
                    String why = requireNonNullElse(found.why(), "waits for its turn");
                    Terminal.note("job " + id + " has to wait"
                            + (why.startsWith("waits ") ? why.substring("waits".length()) : " (" + why + ")")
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
        return cancelled ? ExitStatus.INTERRUPTED : end.state() == JobState.TIMED_OUT ? TIMED_OUT : ExitStatus.FAILED;
    }

    /** After a signal the command goes on to the job's end, and so shows its last words. */
    private void cancel(ShunterClient client, String name, String id) {
        cancelled = true;
        try {
            client.cancel(name, new Selection.Ids(List.of(id)), new Listener() {});
        } catch (ShunterException e) {
            Terminal.error("job " + id + " may not have been cancelled: " + e.getMessage());
            Runtime.getRuntime().halt(ExitStatus.INTERRUPTED);
        }
    }
}
