package dev.shunter.cli.slurm.submit;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Listener;
import dev.shunter.api.ShunterException;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.TypedHere;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.slurm.model.JobFinder;
import dev.shunter.cli.slurm.model.JobId;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.State;
import dev.shunter.cli.slurm.model.Tool;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.cli.slurm.text.Syntax;
import dev.shunter.launch.CommandKind;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** Submits a script. It prints the job's number and nothing else, since tools take its last word, or its first line, for that. */
public final class Sbatch implements Tool {
    /** The variable that says where the commands are installed. */
    public static final String DIRECTORY = "SHUNTER_LAUNCH_DIRECTORY";

    private final Syntax syntax = JobSyntax.ofSbatch();

    @Override
    public Syntax syntax() {
        return syntax;
    }

    @Override
    public String operands() {
        return "[SCRIPT [ARGUMENT...]]";
    }

    @Override
    public int run(Options given, Site site) {
        List<String> command = new ArrayList<>(given.operands());
        String line = given.get("wrap");
        String path = command.isEmpty() ? null : command.get(0);
        if (line != null && path != null) {
            throw new SlurmError("--wrap takes no script and no arguments");
        }
        BatchScript script =
                line != null ? new BatchScript("--wrap", "#!/bin/sh\n" + line + "\n") : BatchScript.read(path);
        Options options = JobSyntax.merge(
                line != null ? new Options() : script.directives(syntax),
                JobSyntax.fromVariables("SBATCH_", System.getenv()),
                given);
        if (!options.get("input", "/dev/null").equals("/dev/null")) {
            throw SlurmError.refusal(
                    "Requested operation not supported on this system",
                    "a job reads no input; redirect it in the script");
        }
        String unnamed = line != null ? "wrap" : "sbatch";
        String name = path != null ? new File(path).getName() : unnamed;
        if (path == null) {
            command.add(name);
        } else if (!path.startsWith("/")) {
            command.set(0, TypedHere.directory() + "/" + path);
        }
        try {
            NewJob job = new NewJob(
                    options,
                    site.user(),
                    site::partitions,
                    name,
                    line != null ? CommandKind.of(List.of(line), true) : Kinds.of(name, "", ""));
            job.writeToFiles();
            return options.has("test-only")
                    ? accept(job)
                    : follow(
                            job.submit(site, command, script.text(), UnaryOperator.identity()),
                            job.pool(),
                            options,
                            site);
        } catch (ShunterException e) {
            // Nextflow and batchtools try again on these words, which is safe, since nothing was sent.
            throw SlurmError.refusal(
                    e.code() == ShunterException.Code.UNAVAILABLE
                            ? "Socket timed out on send/recv operation"
                            : "Job rejected",
                    String.valueOf(e.getMessage()));
        }
    }

    private static int accept(NewJob job) {
        Terminal.printError("sbatch: partition " + job.pool() + " would take this job");
        return 0;
    }

    private static int follow(long number, String pool, Options options, Site site) {
        if (options.has("parsable") || !options.has("quiet")) {
            Terminal.print((options.has("parsable") ? "" : "Submitted batch job ") + number);
        }
        if (!options.has("wait")) {
            return 0;
        }
        Interrupts.interruptOnSignal();
        try {
            if (site.client()
                    .await(pool, List.of(Long.toString(number)), null, Listener.NONE)
                    .allSucceeded()) {
                return 0;
            }
            return new JobFinder(site)
                    .withIds(List.of(new JobId(Long.toString(number), null))).ever().stream()
                            .filter(job -> job.state() == State.FAILED)
                            .mapToInt(job -> requireNonNullElse(job.info().exitStatus(), 1))
                            .max()
                            .orElse(1);
        } catch (ShunterException e) {
            throw new SlurmError("job " + number + " goes on, but the wait has ended: " + e.getMessage());
        }
    }
}
