package dev.shunter.cli.slurm.queue;

import dev.shunter.api.jobs.JobInfo;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.slurm.model.JobFinder;
import dev.shunter.cli.slurm.model.JobId;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.SlurmJob;
import dev.shunter.cli.slurm.model.State;
import dev.shunter.cli.slurm.model.Tool;
import dev.shunter.cli.slurm.text.Columns;
import dev.shunter.cli.slurm.text.Columns.Field;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.Sizes;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.cli.slurm.text.Syntax;
import dev.shunter.cli.slurm.text.Times;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Lists jobs, with a row for each task: few tools understand a row that stands for several. */
public final class Squeue implements Tool {
    private static final String USUAL = "%.18i %.9P %.8j %.8u %.2t %.10M %.6D %R";
    private static final String LONG = "%.18i %.9P %.8j %.8u %.8T %.10M %.9l %.6D %R";
    private static final String STARTS = "%.18i %.9P %.8j %.8u %.2t %.19S %.6D %20Y %R";

    /** The fields in which the waiting tasks of one entry differ. */
    private static final String OF_A_TASK = "iAK";

    private static final String NULL = "(null)";

    @Override
    public Syntax syntax() {
        return new Syntax("""
                noheader,h format,o= Format,O= states,t= user,u,users= me partition,p,partitions= jobs,j= name,n= account,A,accounts= qos,q= nodelist,w=
                sort,S= long,l start array,r all,a clusters,M,cluster= only-job-state local noconvert hide verbose,v
                """, false);
    }

    @Override
    public String operands() {
        return "";
    }

    private static List<Field<SlurmJob>> fields() {
        return List.of(
                new Field<>('i', "JobArrayID", "JOBID", SlurmJob::id),
                new Field<>('A', "JobID", "JOBID", SlurmJob::number),
                new Field<>('F', "ArrayJobID", "ARRAY_JOB_ID", SlurmJob::base),
                new Field<>(
                        'K',
                        "ArrayTaskID",
                        "ARRAY_TASK_ID",
                        job -> job.isTask() ? Integer.toString(job.task()) : "N/A"),
                new Field<>('j', "Name", "NAME", SlurmJob::name),
                new Field<>('u', "UserName", "USER", SlurmJob::user),
                new Field<>('P', "Partition", "PARTITION", job -> job.info().pool()),
                new Field<>('t', "StateCompact", "ST", job -> job.state().code()),
                new Field<>('T', "State", "STATE", job -> job.state().name()),
                new Field<>('r', "Reason", "REASON", SlurmJob::reason),
                new Field<>(
                        'R',
                        "ReasonList",
                        "NODELIST(REASON)",
                        job -> job.node().isEmpty() ? "(" + job.reason() + ")" : job.node()),
                new Field<>('N', "NodeList", "NODELIST", SlurmJob::node),
                new Field<>('B', "BatchHost", "EXEC_HOST", job -> job.node().isEmpty() ? "n/a" : job.node()),
                new Field<>('M', "TimeUsed", "TIME", job -> Times.brief(job.elapsed())),
                new Field<>('l', "TimeLimit", "TIME_LIMIT", job -> left(job, Duration.ZERO)),
                new Field<>(
                        'L',
                        "TimeLeft",
                        "TIME_LEFT",
                        job -> left(job, job.elapsed().truncatedTo(ChronoUnit.SECONDS))),
                new Field<>(
                        'V',
                        "SubmitTime",
                        "SUBMIT_TIME",
                        job -> Times.date(job.info().submittedAt(), "N/A")),
                new Field<>('S', "StartTime", "START_TIME", job -> Times.date(job.start(), "N/A")),
                new Field<>(
                        'e', "EndTime", "END_TIME", job -> Times.date(job.end(), job.start() == null ? "N/A" : "NONE")),
                new Field<>(
                        'C',
                        "NumCPUs",
                        "CPUS",
                        job -> Integer.toString(job.spec().needs().slots())),
                new Field<>('c', "MinCpus", "MIN_CPUS", job -> job.label(SlurmJob.CPUS_PER_TASK, "1")),
                new Field<>(
                        'm',
                        "MinMemory",
                        "MIN_MEMORY",
                        job -> Sizes.write(job.spec().needs().memory())),
                new Field<>(
                        'b',
                        "tres-per-node",
                        "TRES_PER_NODE",
                        job -> job.spec().needs().gpus() == 0
                                ? "N/A"
                                : "gres:gpu:" + job.spec().needs().gpus()),
                new Field<>('f', "Feature", "FEATURES", SlurmJob::features),
                new Field<>('E', "Dependency", "DEPENDENCY", SlurmJob::dependency),
                new Field<>('Z', "WorkDir", "WORK_DIR", SlurmJob::directory),
                new Field<>('o', "Command", "COMMAND", SlurmJob::command),
                new Field<>('a', "Account", "ACCOUNT", job -> job.label(SlurmJob.ACCOUNT, NULL)),
                new Field<>('k', "Comment", "COMMENT", job -> job.label(SlurmJob.COMMENT, NULL)),
                new Field<>('q', "QOS", "QOS", job -> job.label(SlurmJob.QOS, NULL)),
                new Field<>('w', "WCKey", "WCKEY", job -> job.label(SlurmJob.WCKEY, NULL)),
                new Field<>(
                        'Q',
                        "PriorityLong",
                        "PRIORITY",
                        job -> job.spec().scheduling().hold() ? "0" : "1"),
                new Field<>(
                        'p',
                        "Priority",
                        "PRIORITY",
                        job -> job.spec().scheduling().hold() ? "0.0" : "1.0"),
                // These have no letter in Slurm.
                new Field<>('\1', "NumTasks", "TASKS", job -> job.label(SlurmJob.TASKS, "1")),
                new Field<>('\1', "tres-alloc", "TRES_ALLOC", SlurmJob::tres),
                new Field<>(
                        '\1',
                        "RestartCnt",
                        "RESTART_COUNT",
                        job -> Integer.toString(job.info().attempt() - 1)),
                new Field<>('\2', "StdOut", "STDOUT", job -> job.file(false)),
                new Field<>('\2', "StdErr", "STDERR", job -> job.file(true)),
                Field.constant('\1', "Cluster", "CLUSTER", Site.NAME),
                Field.constant('D', "NumNodes", "NODES", "1"),
                Field.constant('y', "Nice", "NICE", "0"),
                Field.constant('Y', "SchedNodes", "SCHEDNODES", NULL),
                Field.constant('v', "Reservation", "RESERVATION", NULL),
                Field.constant('n', "ReqNodes", "REQ_NODES", ""),
                Field.constant('x', "ExcNodes", "EXC_NODES", ""));
    }

    private static String left(SlurmJob job, Duration used) {
        Duration limit = job.limit();
        if (limit == null) {
            return "UNLIMITED";
        }
        return Times.brief(limit.compareTo(used) > 0 ? limit.minus(used) : Duration.ZERO);
    }

    @Override
    public int run(Options options, Site site) {
        options.refuseOperands();
        List<Field<SlurmJob>> fields = fields();
        String usual = options.has("long") ? LONG : USUAL;
        Columns<SlurmJob> table = Columns.of(options, options.has("start") ? STARTS : usual, fields);
        List<JobId> ids = JobId.readWithSteps(options.list("jobs"));
        Set<State> states =
                State.named(options.list("states"), options.has("start") ? Set.of(State.PENDING) : State.UNFINISHED);
        List<SlurmJob> jobs = new ArrayList<>(new JobFinder(site)
                .withIds(ids)
                .in(states)
                .filteredBy(options)
                .foreseeing(options.has("start"))
                .since(JobFinder.MEMORY));
        if (jobs.isEmpty()
                && ids.size() == 1
                && new JobFinder(site)
                        .withIds(List.of(new JobId(ids.get(0).base(), null)))
                        .since(JobFinder.MEMORY)
                        .isEmpty()) {
            throw SlurmError.unknownJob();
        }
        jobs.sort(order(options.get("sort", "P,t"), fields));
        if (!options.has("noheader")) {
            Terminal.printAll(
                    options.has("long") ? Stream.of(Times.heading(), table.heading()) : Stream.of(table.heading()));
        }
        IdentityHashMap<JobInfo, Function<SlurmJob, String>> shapes = new IdentityHashMap<>();
        Terminal.printAll(jobs.stream()
                .map(job -> job.info().alike() == null
                        ? table.row(job)
                        : shapes.computeIfAbsent(job.info(), unused -> table.rowsLike(job, OF_A_TASK + '\2'))
                                .apply(job)));
        return 0;
    }

    /** By letters, each with a minus for the reverse. The sort keeps the order of the numbers among equals. */
    private static Comparator<SlurmJob> order(String keys, List<Field<SlurmJob>> fields) {
        Comparator<SlurmJob> order = Comparator.comparingInt(unused -> 0);
        for (Matcher key = Pattern.compile("(-?)([a-zA-Z])").matcher(keys); key.find(); ) {
            char letter = key.group(2).charAt(0);
            Function<SlurmJob, String> value = fields.stream()
                    .filter(field -> field.letter() == letter)
                    .findFirst()
                    .orElseThrow(() -> new SlurmError("Invalid sort specification: " + letter))
                    .value();
            Comparator<SlurmJob> next = switch (letter) {
                case 'i' -> SlurmJob.BY_NUMBER;
                case 'A', 'C', 'K', 'M' ->
                    Comparator.comparing(
                            value, Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()));
                default -> Comparator.comparing(value);
            };
            order = order.thenComparing(key.group(1).isEmpty() ? next : next.reversed());
        }
        return order;
    }
}
