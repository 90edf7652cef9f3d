package dev.shunter.cli.slurm.model;

import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.Syntax;

/** One of Slurm's commands. */
public interface Tool {
    Syntax syntax();

    /** What follows its name in the usage line. */
    String operands();

    /** Returns the exit status, or throws {@link SlurmError}. */
    int run(Options options, Site site);
}
