package dev.shunter.cli.history;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.output.OutputFile;
import dev.shunter.cli.output.Terminal;
import dev.shunter.trace.CsvOutput;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Exports a pool's finished jobs as a CSV trace, for plan, compare and simulate.",
        footer = {"  shunter history --pool lab --since 7d > week.csv"})
public final class HistoryCommand implements Callable<Integer> {
    @Mixin
    PoolOption pool;

    @Option(
            names = "--since",
            paramLabel = "DURATION",
            description = "Leave out the jobs that ended longer ago. Default: all that are kept.")
    @Nullable
    Duration since;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        String name = pool.name(kafka);
        try (ShunterClient client = kafka.client()) {
            PoolInfo now = client.pool(name);
            List<PastJob> jobs = PastJob.read(client, name, since);
            Set<String> classes = new TreeSet<>();
            now.machines().forEach(machine -> classes.add(machine.machineClass()));
            jobs.forEach(job -> job.runs().forEach(run -> classes.add(run.machineClass())));
            HistoryTable table = new HistoryTable(jobs, List.copyOf(classes), new ClassSpeeds(client.estimates(name)));
            new OutputFile(Path.of("-"), null).write(out -> CsvOutput.writeTable(table.rows(), out));
            table.notes().forEach(Terminal::note);
            return 0;
        }
    }
}
