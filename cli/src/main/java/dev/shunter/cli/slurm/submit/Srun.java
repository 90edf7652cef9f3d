package dev.shunter.cli.slurm.submit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.jobs.Origin;
import dev.shunter.cli.TypedHere;
import dev.shunter.cli.jobs.Foreground;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.Tool;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.cli.slurm.text.Syntax;
import dev.shunter.schemas.Text;
import dev.shunter.text.ShellWords;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Runs a command as a job of its own, or inside a job as a step of that. */
public final class Srun implements Tool {
    /** Inside a job, srun's own script runs what this command writes there. */
    private static final String STEP_FILE = "/dev/fd/3";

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
            throw new SlurmError("cannot pass its input or its step on: " + e.getMessage());
        }
    }

    private static int runJob(Options given, Site site) throws IOException {
        List<String> command = given.operands();
        Options usual = new Options();
        List.of("partition", "account", "qos")
                .forEach(name -> Stream.ofNullable(System.getenv("SLURM_" + name.toUpperCase(Locale.ROOT)))
                        .forEach(value -> usual.add(name, value)));
        Options options = JobSyntax.merge(usual, given);
        NewJob job = new NewJob(options, site.user(), site::partitions, new File(command.get(0)).getName(), null);
        StepScript step = new StepScript(options, Math.max(1, job.allocation().tasks()))
                .line("#!/bin/sh")
                .line("set -- " + ShellWords.quoted(command.get(0)) + " \"$@\"");
        // A job has no input of its own, so what is there already goes with it.
        if (!Terminal.isInputTyped() && System.in.available() > 0) {
            step.line("_input=$(mktemp) && printf %s " + ShellWords.quoted(BatchScript.textOf(System.in, "its input"))
                    + " >\"$_input\" && exec <\"$_input\" && rm \"$_input\" || exit");
        }
        String script = step.finish(
                0, Math.max(1, options.count("cpus-per-task")), job.allocation().gpusPerTask(), TypedHere.functions());
        Foreground foreground =
                new Foreground(site.client(), job.pool(), Long.toString(job.submit(site, command, script, true)));
        foreground.cancelOnSignal(() -> true);
        return foreground.follow(!options.has("quiet"));
    }

    private static int writeStep(Options options) throws IOException {
        JobSyntax.refuseWhatCannotBeDone(options);
        Map<String, String> job = System.getenv();
        Options asked = JobSyntax.merge(ofJob(job), options);
        int slots = job.getOrDefault("SHUNTER_SLOTS", "").split(",", -1).length;
        int cpusEach = Math.max(1, asked.count("cpus-per-task"));
        int tasks = Math.max(
                1,
                options.has("ntasks-per-node") && !options.has("ntasks")
                        ? options.count("ntasks-per-node")
                        : asked.count("ntasks"));
        if (!options.get("nodes", "1").matches("1(-\\d+)?")) {
            throw new SlurmError("the job has 1 node, and the step asks for " + Text.excerpt(options.get("nodes", "")));
        } else if ((long) tasks * Math.max(1, options.count("cpus-per-task"))
                > (options.has("overcommit") ? 512L * slots : slots)) {
            throw new SlurmError(
                    "Unable to create step for job " + job.getOrDefault("SLURM_JOB_ID", job.get("SHUNTER_JOB"))
                            + ": More processors requested than permitted");
        }
        // By their count, so that the command's words reach it as the very bytes that they were.
        StepScript step = new StepScript(options, tasks)
                .line("shift $(($# - " + options.operands().size() + "))");
        if (options.has("chdir")) {
            step.line("cd -- " + ShellWords.quoted(options.get("chdir", "")) + " || exit 1");
        }
        if (options.has("cpus-per-task")) {
            step.export("SLURM_CPUS_PER_TASK", cpusEach);
        }
        for (String entry : JobEnvironment.exported(options.get("export", ""))) {
            String[] parts = entry.split("=", 2);
            if (parts.length == 2 && Origin.isName(parts[0])) {
                step.export(parts[0], parts[1]);
            }
        }
        Options gpus = new Options();
        Stream.ofNullable(asked.get("gpus-per-task")).forEach(value -> gpus.add("gpus-per-task", value));
        try (OutputStream out = new FileOutputStream(STEP_FILE)) {
            out.write(step.finish(nextStep(job), cpusEach, new Allocation(gpus).gpusPerTask(), TypedHere.functions())
                    .getBytes(UTF_8));
        }
        return 0;
    }

    private static Options ofJob(Map<String, String> variables) {
        Options options = new Options();
        Map.of("ntasks", "SLURM_NTASKS", "cpus-per-task", "SLURM_CPUS_PER_TASK", "gpus-per-task", "SLURM_GPUS_PER_TASK")
                .forEach((option, name) ->
                        Stream.ofNullable(variables.get(name)).forEach(value -> options.add(option, value)));
        return options;
    }

    /** Each step adds a byte to a file of the run's, which its worker removes. */
    private static long nextStep(Map<String, String> variables) throws IOException {
        String path = variables.get("SHUNTER_STEPS");
        if (path == null) {
            return 0;
        }
        try (FileChannel file = FileChannel.open(Path.of(path), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
            FileLock unused = file.lock();
            return file.size() + file.write(ByteBuffer.allocate(1)) - 1;
        }
    }
}
