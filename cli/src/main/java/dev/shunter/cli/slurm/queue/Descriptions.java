package dev.shunter.cli.slurm.queue;

import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.Needs;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.api.pools.PoolRules;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.slurm.model.JobFinder;
import dev.shunter.cli.slurm.model.JobId;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.SlurmJob;
import dev.shunter.cli.slurm.model.SlurmPartition;
import dev.shunter.cli.slurm.text.Columns;
import dev.shunter.cli.slurm.text.Lists;
import dev.shunter.cli.slurm.text.Sizes;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.cli.slurm.text.Times;
import dev.shunter.schemas.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What {@code scontrol show} prints. */
final class Descriptions {
    private static final String NULL = "(null)";

    private final Site site;
    private final boolean oneLine;

    Descriptions(Site site, boolean oneLine) {
        this.site = site;
        this.oneLine = oneLine;
    }

    void show(List<String> given) {
        List<String> words = List.of(String.join(" ", given).split("[ =]", 2));
        String name = words.size() > 1 ? words.get(1) : null;
        switch (words.get(0).toLowerCase(Locale.ROOT)) {
            case "job", "jobs", "jobid" -> showJobs(name);
            case "config", "conf", "configuration" -> showConfig();
            case "hostnames", "hostname" ->
                Terminal.printAll(
                        Lists.hosts(name != null ? name : System.getenv().getOrDefault("SLURM_JOB_NODELIST", ""))
                                .stream()
                                .map(Text::printable));
            case "partition", "partitions", "part" ->
                print(
                        "Partition",
                        name,
                        site.partitions(name == null ? List.of() : List.of(name)).stream()
                                .map(Descriptions::of)
                                .toList());
            case "node", "nodes" ->
                print(
                        "Node",
                        name,
                        site.partitions().stream()
                                .flatMap(each -> each.nodes().stream()
                                        .filter(node -> name == null
                                                || Lists.hosts(name).contains(node.name()))
                                        .map(node -> of(node, each)))
                                .toList());
            default ->
                throw new SlurmError("invalid entity: '" + Text.excerpt(words.get(0))
                        + "'; it shows job, config, partition, node and hostnames");
        }
    }

    private void showJobs(@Nullable String id) {
        List<SlurmJob> jobs = new JobFinder(site)
                .withIds(JobId.readWithSteps(id == null ? List.of() : List.of(id)))
                .since(JobFinder.MEMORY);
        if (jobs.isEmpty() && id != null) {
            throw SlurmError.unknownJob();
        }
        Terminal.printAll(
                jobs.isEmpty()
                        ? Stream.of("No jobs in the system")
                        : jobs.stream().map(job -> entry(of(job))));
    }

    private void print(String what, @Nullable String name, List<List<String>> entries) {
        if (entries.isEmpty() && name != null) {
            throw SlurmError.alone(what + " " + Text.excerpt(name) + " not found");
        }
        Terminal.printAll(entries.stream().map(this::entry));
    }

    private String entry(List<String> lines) {
        return lines.stream()
                .map(Text::printable)
                .collect(Collectors.joining(oneLine ? " " : "\n   ", "", oneLine ? "" : "\n"));
    }

    private static List<String> of(SlurmJob job) {
        JobInfo info = job.info();
        Needs needs = job.spec().needs();
        Duration limit = job.limit();
        return Stream.of(
                        "JobId=" + job.number()
                                + (job.isTask() ? " ArrayJobId=" + job.base() + " ArrayTaskId=" + job.task() : "")
                                + " JobName=" + job.name(),
                        "UserId=" + job.user(),
                        "Priority=" + (job.spec().scheduling().hold() ? 0 : 1) + " Nice=0 Account="
                                + job.label(SlurmJob.ACCOUNT, NULL) + " QOS=" + job.label(SlurmJob.QOS, NULL),
                        "JobState=" + job.state() + " Reason=" + job.reason() + " Dependency=" + job.dependency(),
                        "Requeue=" + (job.spec().scheduling().maxLostWorkers() > 1 ? 1 : 0) + " Restarts="
                                + (info.attempt() - 1) + " BatchFlag="
                                + (job.file(false).isEmpty() ? 0 : 1) + " ExitCode=" + job.exitCode(),
                        "RunTime=" + Times.full(job.elapsed()) + " TimeLimit="
                                + (limit == null ? "UNLIMITED" : Times.full(limit)),
                        "SubmitTime=" + Times.date(info.submittedAt(), ""),
                        "StartTime=" + Times.date(job.start(), "Unknown") + " EndTime="
                                + Times.date(job.end(), "Unknown"),
                        "Partition=" + info.pool(),
                        "ReqNodeList=" + hosts(needs.on()) + " ExcNodeList=" + hosts(needs.notOn()),
                        "NodeList=" + job.node(),
                        job.node().isEmpty() ? "" : "BatchHost=" + job.node(),
                        "NumNodes=1 NumCPUs=" + needs.slots() + " NumTasks=" + job.label(SlurmJob.TASKS, "1")
                                + " CPUs/Task=" + job.label(SlurmJob.CPUS_PER_TASK, "1"),
                        "TRES=" + job.tres(),
                        "MinMemoryNode=" + Sizes.write(needs.memory()),
                        "Features=" + job.features(),
                        "Command=" + job.command(),
                        "WorkDir=" + job.directory(),
                        job.label(SlurmJob.COMMENT, "").isEmpty() ? "" : "Comment=" + job.label(SlurmJob.COMMENT, ""),
                        "StdErr=" + job.file(true),
                        "StdIn=/dev/null",
                        "StdOut=" + job.file(false))
                .filter(line -> !line.isEmpty())
                .toList();
    }

    private static String limit(@Nullable Duration limit, String none) {
        return limit == null ? none : Times.full(limit);
    }

    private static List<String> of(SlurmPartition partition) {
        PoolRules rules = partition.rules();
        Long memory = rules.defaultMemoryPerSlot();
        return List.of(
                "PartitionName=" + partition.name(),
                "AllowGroups=ALL AllowAccounts=ALL AllowQos=ALL",
                "Default=" + (partition.isDefault() ? "YES" : "NO") + " DefaultTime="
                        + limit(rules.defaultTimeLimit(), "NONE") + " MaxNodes=1 MaxTime="
                        + limit(rules.maxTimeLimit(), "UNLIMITED"),
                "Nodes="
                        + (partition.nodes().isEmpty()
                                ? NULL
                                : partition.nodes().stream()
                                        .map(SlurmPartition.Node::name)
                                        .collect(Collectors.joining(","))),
                "State=UP TotalCPUs="
                        + partition.nodes().stream()
                                .mapToInt(SlurmPartition.Node::cpus)
                                .sum() + " TotalNodes=" + partition.nodes().size(),
                (memory == null ? "DefMemPerNode=UNLIMITED" : "DefMemPerCPU=" + memory / Sizes.MEGABYTE)
                        + " MaxMemPerNode=UNLIMITED");
    }

    private static List<String> of(SlurmPartition.Node node, SlurmPartition partition) {
        SlurmPartition.Reason reason = node.reason();
        return List.of(
                "NodeName=" + node.name(),
                "CPUAlloc=" + node.busy() + " CPUTot=" + node.cpus(),
                "AvailableFeatures=" + node.feature(),
                "Gres=" + node.gres(),
                "RealMemory=" + node.megabytes() + " AllocMem="
                        + node.held().getOrDefault("memory", 0L) / Sizes.MEGABYTE,
                "State=" + node.state().toUpperCase(Locale.ROOT),
                "Partitions=" + partition.name() + (reason == null ? "" : " Reason=" + reason.text()));
    }

    /** Toil polls as often as the time slice says. */
    private static void showConfig() {
        Terminal.print("Configuration data as of " + Times.date(Instant.now(), ""));
        Terminal.printAll(new TreeMap<>(Map.of(
                        "AcctGatherNodeFreq",
                        "0 sec",
                        "ClusterName",
                        Site.NAME,
                        "KillWait",
                        Site.KILL_WAIT.toSeconds() + " sec",
                        "MaxArraySize",
                        Integer.toString(Numbering.MOST),
                        "MinJobAge",
                        JobFinder.MEMORY.toSeconds() + " sec",
                        "SchedulerTimeSlice",
                        "2 sec",
                        "SLURM_VERSION",
                        Site.VERSION))
                .entrySet().stream()
                        .map(setting -> Columns.fit(setting.getKey(), 24, false) + "= " + setting.getValue()));
    }

    private static String hosts(List<String> names) {
        return names.isEmpty() ? NULL : String.join(",", names);
    }
}
