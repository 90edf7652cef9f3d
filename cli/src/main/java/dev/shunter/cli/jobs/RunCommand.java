package dev.shunter.cli.jobs;

import dev.shunter.api.Answer;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Origin;
import dev.shunter.api.stream.StreamKey.Input;
import dev.shunter.cli.BadUsage;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.TrailingWords;
import dev.shunter.cli.output.Terminal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Runs one job with this command's input and output, and exits with its status. Ctrl-C cancels it.",
        footer = {
            "  shunter run python train.py --size 224",
            "  shunter run --slots 4 --time-limit 2h make -j4",
            "  shunter run -c 'zcat big.gz | wc -l'",
            "  zcat big.gz | shunter run --slots 8 sort | uniq -c",
            "  shunter run --pty --gpus 1 bash"
        })
public final class RunCommand implements Callable<Integer>, TrailingWords.OptionsFirst {
    @Mixin
    PoolOption pool;

    @Mixin(name = "launch")
    LaunchOptions launch;

    @Mixin(name = "job")
    JobOptions job;

    @Option(names = "--no-input", description = "Do not read standard input, as with ssh -n.")
    boolean noInput;

    @Option(
            names = "--pty",
            description = "Give the job a terminal, as for a shell or a debugger. Its output is not kept.")
    boolean terminal;

    @Parameters(
            paramLabel = "COMMAND [ARG...]",
            hideParamSyntax = true,
            description = "The command to run. Any options after its first word go to the job.")
    List<String> words = new ArrayList<>();

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        if (words.isEmpty() && !launch.hasCommand()) {
            throw new BadUsage("give a command, -c or --script");
        }
        String name = pool.name(kafka);
        JobSpec spec = job.spec(name, launch.launch(words));
        Origin origin = launch.origin(true);
        Input input = inputOf(spec);
        try (ShunterClient client = kafka.client();
                Foreground foreground = new Foreground(client, name, input)) {
            Submission submission = Submission.of(spec)
                    .from(foreground.addTo(origin))
                    .withDefaultOwner(kafka.api() != null ? null : SubmitCommand.loginName());
            String id = submission.ids().get(0);
            // A signal may come before the pool has the job.
            CompletableFuture<Boolean> accepted = new CompletableFuture<>();
            foreground.cancelOnSignal(id, accepted::join);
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
                Terminal.error("no router has answered; job " + id + " may still run when one does");
            }
            return sent.isSuccess() ? foreground.follow(sent.notes().isEmpty()) : ExitStatus.FAILED;
        }
    }

    private Input inputOf(JobSpec spec) {
        if (terminal
                && (noInput || spec.launch().output() != null || spec.launch().error() != null)) {
            throw new BadUsage("with --pty, give no --no-input, --output or --error");
        } else if (terminal && !Foreground.hasTerminal()) {
            throw new BadUsage("--pty needs a terminal here too, for its input and for its output or errors");
        } else if (terminal) {
            return Input.TERMINAL;
        }
        Input own = noInput ? Input.NONE : Foreground.ownInput();
        // One stray key would keep such a job from running again.
        return own == Input.TYPED
                        && (spec.scheduling().retries() > 0 || spec.scheduling().resumable())
                ? Input.NONE
                : own;
    }
}
