package dev.shunter.cli.jobs;

import dev.shunter.api.OutputListener;
import dev.shunter.api.ShunterClient;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.NamedJobs;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.output.JobText;
import dev.shunter.cli.output.Terminal;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Prints what a job has printed, wherever it runs. For an array, each job's output has a heading.",
        footer = {"  shunter logs --pool lab sweep.17 --follow", "  shunter logs --pool lab render > frame.png"})
public final class LogsCommand implements Callable<Integer> {
    @Mixin
    PoolOption pool;

    @Option(
            names = {"-f", "--follow"},
            description = "Keep printing until the job ends. Wait for it to start if need be.")
    boolean follow;

    @Parameters(paramLabel = "ID", description = "The job or array.")
    String id;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        NamedJobs named = NamedJobs.find(pool, kafka, List.of(id));
        String name = named.poolOr(pool, kafka);

        JobText text = new JobText();
        AtomicBoolean whole = new AtomicBoolean(true);
        OutputListener listener = new OutputListener() {
            @Override
            public void write(byte[] bytes) {
                text.write(bytes);
            }

            @Override
            public void begin(String job) {
                text.endLine();
                Terminal.print("==> " + job + " <==");
            }

            @Override
            public void gap(String gap) {
                whole.set(false);
                text.markGap(gap);
            }

            @Override
            public void note(String note) {
                text.endShownLine();
                Terminal.note(note);
            }

            @Override
            public boolean hasEnough() {
                return Terminal.isOutputClosed();
            }
        };
        try (ShunterClient client = kafka.client()) {
            // A job from sbatch always writes to a file.
            if (named.pool() == null
                    || !new SavedOutput(client, name, named.ids().get(0), listener).read(follow)) {
                client.logs(name, named.ids().get(0), follow, listener);
            }
        }
        text.endShownLine();
        return whole.get() ? 0 : ExitStatus.FAILED;
    }
}
