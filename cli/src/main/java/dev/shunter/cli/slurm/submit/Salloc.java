package dev.shunter.cli.slurm.submit;

import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.Tool;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.Syntax;
import dev.shunter.text.ShellWords;
import java.util.List;
import java.util.Map;

/** Runs a shell or a command as a job, in which srun starts steps. Unlike Slurm's, it runs that on the job's own computer. */
public final class Salloc implements Tool {
    private static final Map<String, String> VARIABLES = Map.of(
            "SALLOC_PARTITION",
            "partition",
            "SALLOC_ACCOUNT",
            "account",
            "SALLOC_QOS",
            "qos",
            "SALLOC_TIMELIMIT",
            "time");

    @Override
    public Syntax syntax() {
        return JobSyntax.ofSalloc();
    }

    @Override
    public String operands() {
        return "[COMMAND [ARGUMENT...]]";
    }

    @Override
    public int run(Options given, Site site) {
        for (String option : List.of("input", "output", "error")) {
            if (given.has(option)) {
                throw JobSyntax.unsupported("--" + option + " of salloc");
            }
        }
        List<String> command = given.operands().isEmpty()
                ? List.of(System.getenv().getOrDefault("SHELL", "/bin/sh"))
                : given.operands();
        Options options = Srun.withVariables(given, VARIABLES);
        String script = "#!/bin/sh\n"
                + (options.has("quiet") ? "" : "echo \"salloc: Granted job allocation $SLURM_JOB_ID\" >&2\n") + "exec "
                + ShellWords.quoted(command.get(0)) + " \"$@\"\n";
        NewJob job = new NewJob(options, site.user(), site::partitions, "interactive", null);
        return Srun.follow(job, command, script, options, Terminal.isInputTyped() && Terminal.isOutputShown(), site);
    }
}
