package dev.shunter.cli.slurm.submit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.jobs.Origin;
import dev.shunter.api.jobs.Signal;
import dev.shunter.api.stream.StreamKey.Input;
import dev.shunter.cli.TypedHere;
import dev.shunter.cli.jobs.Foreground;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.Tool;
import dev.shunter.cli.slurm.text.Lists;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.cli.slurm.text.Syntax;
import dev.shunter.cli.slurm.text.Times;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.Text;
import dev.shunter.text.ShellWords;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Runs a command as a job of its own, or inside a job as a step of that. */
public final class Srun implements Tool {
    /** Inside a job, srun's own script runs what this command writes there. */
    private static final String STEP_FILE = "/dev/fd/3";

    /** The variables that a step has whatever its --export. */
    private static final String KEPT = "SLURM.*|SHUNTER_.*|PATH|TMPDIR|CUDA_DEVICE_ORDER|OMP_NUM_THREADS";

    private static final Map<String, String> JOB_VARIABLES =
            Map.of("SLURM_PARTITION", "partition", "SLURM_ACCOUNT", "account", "SLURM_QOS", "qos");

    private static final Map<String, String> STEP_VARIABLES = Map.of(
            "SLURM_OVERLAP",
            "overlap",
            "SLURM_EXACT",
            "exact",
            "SLURM_WHOLE",
            "whole",
            "SLURM_KILL_BAD_EXIT",
            "kill-on-bad-exit",
            "SLURM_WAIT",
            "wait",
            "SLURM_LABELIO",
            "label",
            "SRUN_CPUS_PER_TASK",
            "cpus-per-task");

    /** Whether the command of this name is srun, inside a job. */
    public static boolean isStep(String command) {
        return command.equals("srun")
                && !System.getenv().getOrDefault("SHUNTER_SLOTS", "").isEmpty();
    }

    @Override
    public Syntax syntax() {
        return JobSyntax.ofSrun();
    }

    @Override
    public String operands() {
        return "COMMAND [ARGUMENT...]";
    }

    @Override
    public int run(Options options, Site site) {
        if (options.operands().isEmpty()) {
            throw new SlurmError("No command given to execute.");
        }
        try {
            return isStep("srun") ? writeStep(options) : runJob(options, site);
        } catch (IOException e) {
            throw new SlurmError("cannot pass its step on: " + e.getMessage());
        }
    }

    private static int runJob(Options given, Site site) {
        List<String> command = given.operands();
        Options options = withVariables(given, JOB_VARIABLES);
        if (options.has("pty") && !Foreground.hasTerminal()) {
            Terminal.printError("srun: there is no terminal here, so the job gets none");
            options.remove("pty");
        }
        NewJob job = new NewJob(options, site.user(), site::partitions, new File(command.get(0)).getName(), null);
        if (options.has("jobid")) {
            throw JobSyntax.unsupported("--jobid outside that job");
        }
        StepScript step = new StepScript(options, Math.max(1, job.allocation().tasks()))
                .line("set -- " + ShellWords.quoted(command.get(0)) + " \"$@\"");
        return follow(
                job,
                command,
                step.line("_step_id=0").finish(options, TypedHere.functions()),
                options,
                options.has("pty"),
                site);
    }

    /** Submits the job, with this command's input and output. Returns its status. */
    static int follow(NewJob job, List<String> command, String script, Options options, boolean terminal, Site site) {
        try (Foreground foreground =
                new Foreground(site.client(), job.pool(), terminal ? Input.TERMINAL : Foreground.ownInput())) {
            foreground.cancelOnSignal(Long.toString(job.submit(site, command, script, foreground::addTo)), () -> true);
            return foreground.follow(!options.has("quiet"));
        }
    }

    private static int writeStep(Options given) throws IOException {
        Map<String, String> job = System.getenv();
        Options options = withVariables(given, STEP_VARIABLES);
        JobSyntax.refuseWhatCannotBeDone(options);
        Options asked = JobSyntax.merge(ofJob(job, options), options);
        if (!options.get("nodes", "1").matches("1(-\\d+)?")) {
            throw new SlurmError("the job has 1 node, and the step asks for " + Text.excerpt(options.get("nodes", "")));
        } else if (options.has("jobid") && !options.get("jobid", "").equals(job.get("SLURM_JOB_ID"))) {
            throw JobSyntax.unsupported("--jobid outside that job");
        }
        requireOwnNode(options, job);
        StepShare whole = StepShare.ofJob(job);
        StepShare part = whole.partFor(options, asked, job.containsKey(Signal.STEP_VARIABLE));
        // By their count, so that the command's words reach it as the very bytes that they were.
        StepScript step = new StepScript(options, Math.max(1, new Allocation(asked).tasks()))
                .line("shift $(($# - " + given.operands().size() + "))")
                .line(job.containsKey("SHUNTER_STEPS") ? part.take(whole) : "_step_id=0");
        if (part.gpus() < whole.gpus()) {
            step.line("_keep_gpus \"$_own\"");
        }
        Duration limit = options.read("time", Times::limit);
        if (limit != null && !limit.isZero()) {
            step.endAfter(limit);
        }
        if (options.has("chdir")) {
            step.line("cd -- " + ShellWords.quoted(options.get("chdir", "")) + " || exit 1");
        }
        if (options.has("cpus-per-task")) {
            step.export("SLURM_CPUS_PER_TASK", options.count("cpus-per-task"));
        }
        List<String> exported = JobEnvironment.exported(options.get("export", "ALL"));
        if (exported.stream().noneMatch("ALL"::equalsIgnoreCase)) {
            job.keySet().stream()
                    .filter(name -> Origin.isName(name)
                            && !Origin.describesHost(name)
                            && !exported.contains(name)
                            && !name.matches(KEPT))
                    .forEach(name -> step.line("unset " + name));
        }
        for (String entry : exported) {
            String[] parts = entry.split("=", 2);
            if (parts.length == 2 && Origin.isName(parts[0])) {
                step.export(parts[0], parts[1]);
            }
        }

        try (OutputStream out = new FileOutputStream(STEP_FILE)) {
            out.write(step.finish(asked, TypedHere.functions()).getBytes(UTF_8));
        }
        return 0;
    }

    /** The job's node goes by its host's name, and by its worker's. */
    private static void requireOwnNode(Options options, Map<String, String> job) {
        List<String> names = List.of(
                job.getOrDefault("SLURM_JOB_NODELIST", ""),
                WorkerNames.ofSlot(job.getOrDefault("SHUNTER_MACHINE", "")));
        if (!names.containsAll(Lists.hosts(options.get("nodelist", "")))
                || !Collections.disjoint(names, Lists.hosts(options.get("exclude", "")))) {
            throw new SlurmError("Unable to create step: the job has only the node " + names.get(0));
        }
    }

    /** On top of the options that srun takes from variables. */
    static Options withVariables(Options given, Map<String, String> optionsByVariable) {
        Options usual = new Options();
        optionsByVariable.forEach((variable, option) ->
                Stream.ofNullable(System.getenv(variable)).forEach(value -> usual.add(option, value)));
        return JobSyntax.merge(usual, given);
    }

    /** The job's options that count for a step which has these. */
    private static Options ofJob(Map<String, String> variables, Options given) {
        Options options = new Options();
        for (String option : List.of("ntasks", "cpus-per-task", "gpus-per-task", "ntasks-per-gpu", "overcommit")) {
            Stream.ofNullable(variables.get(
                            "SLURM_" + option.toUpperCase(Locale.ROOT).replace('-', '_')))
                    .forEach(value -> options.add(option, value));
        }
        if (given.has("ntasks-per-node")) {
            options.remove("ntasks");
        }
        if (Stream.of("gres", "gpus", "gpus-per-node").anyMatch(given::has)) {
            options.remove("gpus-per-task");
        }
        return options;
    }
}
