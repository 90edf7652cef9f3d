/** Slurm's commands, which only translate to and from the client interface. Start at {@link Slurm}. */
@NullMarked
package dev.shunter.cli.slurm;

import org.jspecify.annotations.NullMarked;
