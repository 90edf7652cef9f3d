/** The output of Slurm's sacct. */
@NullMarked
package dev.shunter.trace.formats.slurm;

import org.jspecify.annotations.NullMarked;
