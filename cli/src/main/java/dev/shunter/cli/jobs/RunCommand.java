package dev.shunter.cli.jobs;

import dev.shunter.api.Answer;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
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
import picocli.CommandLine.Parameters;

@Command(
        description = "Runs one job, shows its output as it comes, and exits with its status. Ctrl-C cancels it.",
        footer = {
            "  shunter run python train.py --size 224",
            "  shunter run --slots 4 --time-limit 2h make -j4",
            "  shunter run -c 'zcat big.gz | wc -l'"
        })
public final class RunCommand implements Callable<Integer>, TrailingWords.OptionsFirst {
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
            Foreground foreground = new Foreground(client, name, id);
            foreground.cancelOnSignal(accepted::join);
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
            return sent.isSuccess() ? foreground.follow(sent.notes().isEmpty()) : ExitStatus.FAILED;
        }
    }
}
