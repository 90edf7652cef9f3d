package dev.shunter.cli.jobs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.JobQuery;
import dev.shunter.api.jobs.JobState;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.NamedJobs;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.output.Terminal;
import dev.shunter.text.Figures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Lists the jobs that run, wait or have lately ended, and says why each waits.",
        footer = {"  shunter jobs", "  shunter jobs --pool lab --state failed", "  shunter jobs --pool lab sweep --json"
        })
public final class JobsCommand implements Callable<Integer> {
    private static final int TABLE_ROWS = 200;

    @Mixin
    PoolOption pool;

    @Option(
            names = "--state",
            paramLabel = "STATE",
            split = ",",
            description =
                    "Only these: running, waiting (queued or held), ended, succeeded, failed (or timed_out), cancelled.")
    List<String> states = new ArrayList<>();

    @Option(names = "--owner", paramLabel = "NAME", description = "Only this owner's.")
    @Nullable
    String owner;

    @Option(names = "--array", paramLabel = "ID", description = "Only this array's.")
    @Nullable
    String array;

    @Option(
            names = "--since",
            paramLabel = "DURATION",
            description = "Leave out those that ended longer ago. Default: 24h, and with an id, all that are kept.")
    @Nullable
    Duration since;

    @Option(
            names = "--limit",
            paramLabel = "N",
            description = "The most to list, or 0 for all. Default: 200, and all with --json.")
    @Nullable
    Integer limit;

    @Option(names = "--json", description = "Print each job as a line of JSON.")
    boolean json;

    @Parameters(paramLabel = "ID", description = "Only these jobs or arrays.")
    List<String> ids = new ArrayList<>();

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        Set<JobState> wanted = JobState.named(states);
        if (limit != null && limit < 0) {
            throw new IllegalArgumentException("--limit is negative");
        }
        NamedJobs named = NamedJobs.find(pool, kafka, ids);
        JobQuery query = JobQuery.builder()
                .pool(named.pool() != null ? named.pool() : pool.nameOrNull())
                .ids(named.ids())
                .array(array)
                .owner(owner)
                .states(wanted)
                .since(since)
                .limit(requireNonNullElse(limit, json ? 0 : TABLE_ROWS))
                .build();
        return kafka.run(client -> {
            JobQuery.Result result;
            try (JobPrinter printer = new JobPrinter(json)) {
                result = client.jobs(query, printer);
            }
            if (!json || result.listed() < result.found()) {
                Terminal.note(summary(result));
            }
            return ExitStatus.afterReading(client);
        });
    }

    private static String summary(JobQuery.Result result) {
        if (result.found() == 0) {
            return "no job to list";
        }
        return result.counts().entrySet().stream()
                        .map(state -> Figures.format("%,d %s", state.getValue(), Figures.word(state.getKey())))
                        .collect(Collectors.joining(", "))
                + (result.listed() < result.found() && !Terminal.isOutputClosed()
                        ? Figures.format("; only the first %,d are listed. Use --limit 0 for all", result.listed())
                        : "");
    }
}
