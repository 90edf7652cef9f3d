package dev.shunter.cli.jobs;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.NamedJobs;
import dev.shunter.cli.PoolOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Waits for jobs or arrays to end, and exits 0 only if all have succeeded.",
        footer = {"  shunter wait --pool lab sweep", "  shunter wait --pool build --timeout 30m compile test"})
public final class WaitCommand implements Callable<Integer> {
    @Mixin
    PoolOption pool;

    @Option(
            names = "--timeout",
            paramLabel = "DURATION",
            description = "Exit 1 after this long. The jobs go on. Default: never.")
    @Nullable
    Duration timeout;

    @Parameters(arity = "1..*", paramLabel = "ID", description = "The jobs or arrays.")
    List<String> ids;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        NamedJobs jobs = NamedJobs.find(pool, kafka, ids);
        String name = jobs.poolOr(pool, kafka);
        return kafka.run(client -> Outcomes.await(client, name, jobs.ids(), timeout));
    }
}
