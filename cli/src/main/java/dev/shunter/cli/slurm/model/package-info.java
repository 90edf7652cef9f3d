/** Pools, workers and jobs as Slurm's partitions, nodes and jobs. */
@NullMarked
package dev.shunter.cli.slurm.model;

import org.jspecify.annotations.NullMarked;
