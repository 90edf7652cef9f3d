package dev.shunter.cli.jobs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.RouterWatch;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import dev.shunter.client.From;
import dev.shunter.client.jobs.JobFilter;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.JobStates;
import dev.shunter.client.jobs.JobSummary;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.client.text.Figures;
import dev.shunter.schemas.JobStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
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
    private static final Duration RECENT = Duration.ofDays(1);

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
            description =
                    "Leave out those that ended longer ago. Default: 24h, and with an id, all that the topics hold.")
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

    private final Map<String, Long> counts = new LinkedHashMap<>();
    private final Set<String> unseen = new LinkedHashSet<>();
    private long found;
    private long shown;

    @Override
    public Integer call() {
        Set<String> wanted = JobStates.named(states);
        if (limit != null && limit < 0) {
            throw new IllegalArgumentException("--limit is negative");
        }
        Duration back = since == null && ids.isEmpty() && array == null ? RECENT : since;
        JobFilter filter =
                new JobFilter(wanted, null, null, back == null ? 0 : System.currentTimeMillis() - back.toMillis());
        try (Cluster cluster = kafka.connect()) {
            cluster.askForRouter();
            unseen.addAll(ids);
            unseen.addAll(array == null ? List.of() : List.of(array));
            String name = pool.nameOrNull();
            List<PoolReport> pools = name != null
                    ? List.of(PoolStatuses.of(cluster, name))
                    : PoolStatuses.newest(cluster, null).values().stream()
                            .filter(PoolReport::isLiveAndOpen)
                            .toList();
            JobTable table = new JobTable(pools.size() > 1);
            pools.forEach(report -> list(new ListedPool(cluster, report), filter, table));
            table.print();
            // A filter may have kept the list from the completions in which an id is.
            if (!unseen.isEmpty() && since == null && wanted.stream().anyMatch(JobStates::hasEnded)) {
                throw new ClusterException(
                        "the topics hold no job or array '" + unseen.iterator().next() + "'");
            }
            if (!json || shown < found) {
                Terminal.note(summary());
            }
            return RouterWatch.warnIfNone(cluster);
        }
    }

    private void list(ListedPool listed, JobFilter filter, JobTable table) {
        From ended = filter.states().stream().noneMatch(JobStates::hasEnded)
                ? null
                : since != null || filter.endedSince() == 0
                        ? new From.Time(filter.endedSince())
                        : new From.Time(filter.endedSince(), JobList.RECENT_OFFSETS);
        Set<String> named = Set.copyOf(ids);
        try (JobList list = new JobList(listed, ended, job -> isWanted(job, named))) {
            list.catchUp(() -> false);
            JobList.Selection selection = list.select(filter);
            found += selection.size();
            selection
                    .counts()
                    .forEach((state, count) ->
                            counts.merge(state, filter.states().contains(state) ? count : 0, Long::sum));
            long most =
                    limit == null ? (json ? Integer.MAX_VALUE : TABLE_ROWS) : limit == 0 ? Integer.MAX_VALUE : limit;
            Instant now = Instant.now();
            for (int from = 0;
                    from < selection.size() && shown < most && !Terminal.isOutputClosed();
                    from += JobTable.ROWS_AT_ONCE) {
                selection.forEach(from, (int) Math.min(JobTable.ROWS_AT_ONCE, most - shown), job -> {
                    JobSummary summary = new JobSummary(job, listed.report().status(), now);
                    shown++;
                    if (json) {
                        Terminal.printJson(summary.toJson());
                    } else {
                        table.add(summary);
                    }
                });
            }
        }
        if (listed.report().isRelisting()) {
            Terminal.note("a router has just taken over pool '" + listed.name()
                    + "', and is still bringing this list up to date");
        }
    }

    private boolean isWanted(JobStatus job, Set<String> named) {
        String own = requireNonNullElse(JobStates.arrayOf(job), "");
        unseen.remove(job.getJob());
        unseen.remove(own);
        return (named.isEmpty() || named.contains(job.getJob()) || named.contains(own))
                && (array == null || array.equals(own))
                && (owner == null
                        || (job.getRequest() != null
                                && owner.equals(job.getRequest().getOwner())));
    }

    private String summary() {
        counts.values().removeIf(count -> count == 0);
        return found == 0
                ? "no job to list"
                : counts.entrySet().stream()
                                .map(state -> Figures.format(
                                        "%,d %s",
                                        state.getValue(), state.getKey().replace('_', ' ')))
                                .collect(Collectors.joining(", "))
                        + (shown < found && !Terminal.isOutputClosed()
                                ? Figures.format("; listed the first %,d, and --limit 0 lists all", shown)
                                : "");
    }
}
