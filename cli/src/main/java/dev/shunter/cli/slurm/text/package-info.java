/** How Slurm writes options, times, sizes, lists and tables. */
@NullMarked
package dev.shunter.cli.slurm.text;

import org.jspecify.annotations.NullMarked;
