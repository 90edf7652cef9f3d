/** sbatch and srun. */
@NullMarked
package dev.shunter.cli.slurm.submit;

import org.jspecify.annotations.NullMarked;
