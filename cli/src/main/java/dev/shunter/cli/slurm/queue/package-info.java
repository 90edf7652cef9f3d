/** The commands that show and change what has been submitted. */
@NullMarked
package dev.shunter.cli.slurm.queue;

import org.jspecify.annotations.NullMarked;
