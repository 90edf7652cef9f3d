package dev.shunter.cli.changes;

import dev.shunter.api.Rerun;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.NamedJobs;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.jobs.BulkReport;
import dev.shunter.cli.jobs.Outcomes;
import dev.shunter.cli.output.Terminal;
import dev.shunter.text.Figures;
import java.util.Collection;
import java.util.List;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Runs ended jobs again, under the same ids. If it gets no answer, it is safe to repeat.",
        footer = {
            "  shunter rerun --pool lab --failed sweep",
            "  shunter rerun --pool build --wait --time-limit 4h nightly-42"
        })
public final class RerunCommand implements Callable<Integer> {
    @Mixin
    PoolOption pool;

    @Option(
            names = "--failed",
            description = "Only those that did not succeed: they failed, timed out or were cancelled.")
    boolean failed;

    @Option(names = "--wait", description = "Then wait, as 'shunter wait' does.")
    boolean wait;

    @Mixin
    ChangeOptions options;

    @Parameters(arity = "1..*", paramLabel = "ID", description = "The jobs or arrays.")
    List<String> ids;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        NamedJobs jobs = NamedJobs.find(pool, kafka, ids);
        String name = jobs.poolOr(pool, kafka);
        UnansweredRerun earlier = new UnansweredRerun(
                Stream.of(kafka.identity(), List.of(name, Boolean.toString(failed)), new TreeSet<>(ids))
                        .<String>flatMap(Collection::stream)
                        .toList());
        Rerun rerun = Rerun.builder(name, jobs.ids())
                .failedOnly(failed)
                .changes(options.changes())
                .token(earlier.token())
                .build();
        return kafka.run(client -> {
            Rerun.Result result = client.rerun(rerun, new BulkReport() {
                @Override
                public void tokenIssued(String token) {
                    earlier.begin(token);
                }
            });
            earlier.answered();
            report(result);
            if (!result.isSuccess()) {
                return ExitStatus.FAILED;
            }
            return wait ? Outcomes.await(client, name, jobs.ids(), null) : 0;
        });
    }

    private static void report(Rerun.Result result) {
        long repeated = result.sent().repeated() + result.endedAgain();
        Terminal.note("running " + Figures.count(result.sent().accepted(), "job") + " again"
                + (repeated == 0 ? "" : Figures.format("; %,d had been sent by an earlier try", repeated))
                + (result.unfinished() == 0 ? "" : Figures.format("; %,d had not ended", result.unfinished())));
        if (result.endedAgain() > 0) {
            Terminal.note(Figures.count(result.endedAgain(), "job")
                    + " ended again since that try; to run those once more, repeat the command");
        }
        if (result.unrecorded() > 0) {
            Terminal.error(Figures.count(result.unrecorded(), "job")
                    + " ended before the router kept what a rerun needs; submit again under another id");
        }
        result.sent().notes().forEach(Terminal::note);
    }
}
