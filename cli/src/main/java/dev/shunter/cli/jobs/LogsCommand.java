package dev.shunter.cli.jobs;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.RouterWatch;
import dev.shunter.cli.output.JobText;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.jobs.JobWatch;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.output.ArrayOutput;
import dev.shunter.client.output.JobOutput;
import dev.shunter.client.output.OutputSink;
import dev.shunter.scheduler.Limits;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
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
            description = "Go on until the job has ended, and wait for it if it has not started.")
    boolean follow;

    @Parameters(paramLabel = "ID", description = "The job or array.")
    String id;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        String name = pool.name();
        Limits.checkId(id);
        JobText text = new JobText();
        OutputSink sink = new OutputSink() {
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
            public void remark(String remark) {
                text.endShownLine();
                Terminal.note(remark);
            }
        };
        try (Cluster cluster = kafka.connect()) {
            ListedPool listed = ListedPool.named(cluster, name);
            RouterWatch routers = new RouterWatch(cluster);
            BooleanSupplier stop = () -> {
                routers.noteIfGone();
                return Terminal.isOutputClosed();
            };
            try (JobWatch watch = new JobWatch(listed, List.of(id))) {
                if (watch.isArray(id)) {
                    new ArrayOutput(listed, watch, id, sink).read(follow, stop);
                } else {
                    new JobOutput(listed, watch, id, sink).read(follow, stop);
                }
            }
        }
        text.endShownLine();
        return 0;
    }
}
