package dev.shunter.cli.slurm.submit;

import static java.util.Objects.requireNonNullElse;

import com.sun.security.auth.module.UnixSystem;
import dev.shunter.api.jobs.Origin;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.cli.TypedHere;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.text.Lists;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.Sizes;
import dev.shunter.host.HostName;
import dev.shunter.launch.ProcessLimit;
import dev.shunter.launch.VariableNames;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The variables of a job: those that {@code --export} passes on, and those that tell it what it is and has. */
final class JobEnvironment {
    /** What a job that submits another must not hand down. */
    private static final Pattern OF_A_JOB = Pattern.compile(
            "SLURM_(JOB_?|ARRAY_|STEP_?|SUBMIT_|MEM_PER_|CPUS_|GPUS|NTASKS|TASKS_PER_).*"
                    + "|SLURM_(CLUSTER_NAME|NNODES|NODEID|NODELIST|PROCID|LOCALID|GTIDS|NPROCS|OPEN_MODE|OVERCOMMIT|RESTART_COUNT)");

    /** With these, the commands in a job find the cluster. */
    private static final List<String> OF_SHUNTER = List.of("SHUNTER_CONFIG", "SHUNTER_SOCKET", "SHUNTER_CACHE");

    private final Map<String, String> own = new HashMap<>();
    private final boolean inherits;
    private final boolean login;
    private final Set<ProcessLimit> limits;

    JobEnvironment(Options options) {
        List<String> entries = exported(options.get("export", "ALL"));
        this.inherits = entries.stream().anyMatch("ALL"::equalsIgnoreCase);
        this.login = !inherits || options.has("get-user-env");
        this.limits = requireNonNullElse(
                options.read("propagate", JobEnvironment::limitsNamed), EnumSet.allOf(ProcessLimit.class));
        Map<String, String> here = System.getenv();
        if (!inherits) {
            // A login's would lack srun.
            own.put(
                    "PATH",
                    Stream.concat(
                                    Stream.ofNullable(here.get(Sbatch.DIRECTORY)),
                                    Stream.of("/usr/local/bin:/usr/bin:/bin"))
                            .collect(Collectors.joining(":")));
            OF_SHUNTER.stream().filter(here::containsKey).forEach(name -> own.put(name, here.get(name)));
        }
        for (String entry : entries) {
            String[] parts = entry.split("=", 2);
            if (parts.length == 2 || here.containsKey(entry)) {
                own.put(parts[0], parts.length == 2 ? parts[1] : here.get(entry));
            }
        }
    }

    private static Set<ProcessLimit> limitsNamed(String text) {
        Set<ProcessLimit> named = EnumSet.noneOf(ProcessLimit.class);
        for (String name : Lists.split(text.isEmpty() ? "ALL" : text.toUpperCase(Locale.ROOT))) {
            List<ProcessLimit> meant = Stream.of(ProcessLimit.values())
                    .filter(limit -> name.equals("ALL") || name.equals(limit.name()))
                    .toList();
            if (meant.isEmpty() && !name.equals("NONE")) {
                throw new IllegalArgumentException("choose ALL, NONE or some of " + List.of(ProcessLimit.values()));
            }
            named.addAll(meant);
        }
        return named;
    }

    /** A value in quotes may have commas. */
    static List<String> exported(String text) {
        List<String> entries = new ArrayList<>();
        for (Matcher entry = Pattern.compile("([^,=]+=)(?:\"([^\"]*)\"|'([^']*)')(?=,|$)|[^,]+")
                        .matcher(text);
                entry.find(); ) {
            entries.add(
                    entry.group(1) == null
                            ? entry.group()
                            : entry.group(1) + requireNonNullElse(entry.group(2), entry.group(3)));
        }
        return entries;
    }

    Origin origin() {
        // Tools take whatever sbatch prints for the job's number, so it cannot say what it leaves out.
        Map<String, String> inherited = TypedHere.variables(note -> {});
        boolean inJob = inherited.containsKey("SLURM_JOB_ID");
        inherited
                .keySet()
                .removeIf(name -> name.startsWith("SLURM_")
                        ? inJob && OF_A_JOB.matcher(name).matches()
                        : !inherits || name.equals(Sbatch.DIRECTORY));
        if (inherits) {
            inherited.putAll(TypedHere.functions());
        }
        if (login) {
            inherited.put(VariableNames.LOGIN, "");
        }
        inherited.put(ProcessLimit.VARIABLE, TypedHere.limits(limits));
        return new Origin(TypedHere.directory(), inherited, TypedHere.umask(), false);
    }

    Map<String, String> variables(
            Options options, String name, String user, Allocation.Place place, int tasks, @Nullable Tasks array) {
        Map<String, String> all = new HashMap<>(own);
        BiConsumer<String, @Nullable Object> put = (names, value) -> Stream.of(names.split(" "))
                .forEach(each ->
                        all.compute("SLURM_" + each, (unused, given) -> value == null ? given : value.toString()));
        int cpus = place.needs().slots();
        put.accept("JOB_NAME", name);
        put.accept("JOB_USER", user);
        put.accept("JOB_PARTITION", place.pool());
        put.accept("CLUSTER_NAME", Site.NAME);
        put.accept("SUBMIT_DIR", TypedHere.directory());
        put.accept("SUBMIT_HOST", HostName.get());
        UnixSystem account = new UnixSystem();
        put.accept("JOB_UID", account.getUid());
        put.accept("JOB_GID", account.getGid());
        put.accept("OVERCOMMIT", options.has("overcommit") ? 1 : null);
        if (tasks > 1) {
            // mpirun hands the script's variables to each of its ranks.
            all.put(VariableNames.USUAL_THREADS, Integer.toString(Math.max(1, options.count("cpus-per-task"))));
        }
        put.accept("JOB_NUM_NODES NNODES", 1);
        put.accept("NODEID PROCID LOCALID GTIDS", 0);
        put.accept("CPUS_ON_NODE JOB_CPUS_PER_NODE", cpus);
        put.accept("TASKS_PER_NODE", tasks > 0 ? tasks : cpus / Math.max(1, options.count("cpus-per-task")));
        // PyTorch Lightning takes this as the sign that srun starts its ranks.
        put.accept("NTASKS NPROCS", tasks > 0 ? tasks : null);
        put.accept("GPUS_ON_NODE", place.needs().gpus() > 0 ? place.needs().gpus() : null);
        put.accept("JOB_ACCOUNT", options.get("account"));
        put.accept("JOB_QOS", options.get("qos"));
        put.accept("JOB_DEPENDENCY", options.get("dependency"));
        put.accept("OPEN_MODE", options.read("open-mode", mode -> NewJob.appends(mode) ? "a" : "t"));
        for (String option : List.of(
                "cpus-per-task",
                "cpus-per-gpu",
                "ntasks-per-node",
                "ntasks-per-gpu",
                "gpus",
                "gpus-per-node",
                "gpus-per-task")) {
            put.accept(option.toUpperCase(Locale.ROOT).replace('-', '_'), options.get(option));
        }
        Map.of("mem", "MEM_PER_NODE", "mem-per-cpu", "MEM_PER_CPU", "mem-per-gpu", "MEM_PER_GPU")
                .forEach((option, variable) ->
                        put.accept(variable, options.read(option, size -> Sizes.read(size) / Sizes.MEGABYTE)));
        if (array != null) {
            int last = array.number(array.size() - 1);
            int step = array.size() == 1 ? 1 : array.number(1) - array.number(0);
            put.accept("ARRAY_TASK_MIN", array.number(0));
            put.accept("ARRAY_TASK_MAX", last);
            put.accept("ARRAY_TASK_COUNT", array.size());
            put.accept("ARRAY_TASK_STEP", array.ranges().contains(",") ? 1 : step);
        }
        return all;
    }

    /** Those that only the worker knows. */
    static Map<String, String> patterns(boolean array) {
        Map<String, String> patterns = new HashMap<>(Map.of(
                "SLURM_JOB_ID",
                "%n",
                "SLURM_JOBID",
                "%n",
                "SLURM_JOB_NODELIST",
                "%h",
                "SLURM_NODELIST",
                "%h",
                "SLURMD_NODENAME",
                "%h",
                "SLURM_RESTART_COUNT",
                "%r",
                "SLURM_JOB_GPUS",
                "%g"));
        if (array) {
            patterns.putAll(Map.of("SLURM_ARRAY_JOB_ID", "%A", "SLURM_ARRAY_TASK_ID", "%a"));
        }
        return patterns;
    }
}
